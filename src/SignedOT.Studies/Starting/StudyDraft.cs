using SignedOT.Protocol;

namespace SignedOT.Studies.Starting;

/// <summary>A commented study file that suits a totals or flows file.</summary>
/// <param name="Text">The study file.</param>
/// <param name="Notes">What was found in the data, and what the user should check, a line each.</param>
internal sealed record StudyDraft(string Text, IReadOnlyList<string> Notes)
{
    /// <param name="dataPath">The totals or flows file.</param>
    /// <param name="studyPath">Where the caller will save the text: paths in it are relative to that.</param>
    /// <exception cref="InvalidInputException">The file cannot be read as totals or flows.</exception>
    public static StudyDraft For(string dataPath, string studyPath) => throw new NotImplementedException();
}
