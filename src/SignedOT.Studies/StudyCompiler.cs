using SignedOT.Protocol;

namespace SignedOT.Studies;

/// <summary>A checked study, with the blobs that its plan names.</summary>
internal sealed record CompiledStudy(Plan Plan, BlobSet Blobs);

/// <summary>Turns a study's files into its plan. The same bundle always gives the same plan.</summary>
internal static class StudyCompiler
{
    /// <exception cref="InvalidInputException">With every problem that was found.</exception>
    public static CompiledStudy Compile(StudyBundle bundle) => throw new NotImplementedException();
}
