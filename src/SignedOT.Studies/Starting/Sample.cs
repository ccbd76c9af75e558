using SignedOT.Protocol;

namespace SignedOT.Studies.Starting;

/// <param name="Entities">The number of banks. Unset: 40, or 4,548 for a national panel.</param>
/// <param name="Periods">The number of quarters of levels. Unset: 32.</param>
/// <param name="Seed">The same options always give the same bytes.</param>
/// <param name="National">Totals only, unbalanced and with most liabilities zero, as a supervisor's whole register is.</param>
internal sealed record SampleOptions(int? Entities = null, int? Periods = null, int Seed = 1, bool National = false);

/// <summary>A synthetic banking panel with a core and a planted crisis, and a study for it.</summary>
/// <param name="Files">The names of the files, the study's first.</param>
/// <param name="Description">What was planted, a line each.</param>
internal sealed record Sample(IReadOnlyList<string> Files, IReadOnlyList<string> Description)
{
    /// <summary>Creates the folder if need be. Unless told to, it replaces no file.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or a file is in the way.</exception>
    public static Sample Write(string folder, SampleOptions options, bool overwrite = false) => throw new NotImplementedException();
}
