namespace SignedOT.Protocol;

/// <summary>The largest inputs that are accepted. Clients and coordinators both enforce them.</summary>
internal static class Limits
{
    /// <summary>On each side, padding included.</summary>
    public const int Entities = 16_384;

    public const int Tasks = 1_000_000;

    public const int Epsilons = 10_000;

    public const int Bands = 16;

    /// <summary>One input file, as uploaded and again once decompressed.</summary>
    public const long FileBytes = 1L << 30;

    /// <summary>The input files of one study, or the members of one archive.</summary>
    public const int InputFiles = 1000;

    /// <summary>A study's input files together, as uploaded and again once decompressed.</summary>
    public const long InputBytes = 4 * FileBytes;

    public const int StudyFileBytes = 1 << 20;

    public const int StudyNesting = 16;
}
