using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Compiling;

/// <summary>Fits the study's stress test to its panel.</summary>
internal static class StressCompiler
{
    /// <param name="plan">Complete but for its stress test and its notices.</param>
    /// <param name="study">Has a stress test.</param>
    /// <param name="tables">The study's tables.</param>
    /// <param name="panel">Balanced.</param>
    /// <param name="facts">Has the capital.</param>
    /// <param name="blobs">Gets the tasks' inputs.</param>
    /// <param name="findings">Gets the problems and notices.</param>
    public static StressPlan? Compile(
        Plan plan, StudySettings study, StudyTables tables, Panel panel, EntityFacts facts, BlobSet blobs, Findings findings) => null;
}
