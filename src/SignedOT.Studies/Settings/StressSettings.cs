namespace SignedOT.Studies.Settings;

/// <summary>The study's <c>stress</c>.</summary>
internal sealed class StressSettings
{
    /// <returns>Null where the study has no stress test.</returns>
    public static StressSettings? Read(Section root, DataSettings data, TableKeys tables) => null;
}
