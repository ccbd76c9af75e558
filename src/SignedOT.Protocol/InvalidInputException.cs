namespace SignedOT.Protocol;

/// <summary>A user's mistake, with every problem that was found. Shown without a stack trace, and never retried.</summary>
internal sealed class InvalidInputException(IReadOnlyList<InputProblem> problems) : Exception(string.Join('\n', problems.Select(Describe)))
{
    public InvalidInputException(string message) : this([new InputProblem { Message = message }])
    {
    }

    public IReadOnlyList<InputProblem> Problems { get; } = problems;

    public static string Describe(InputProblem problem) => problem switch
    {
        { File: "" } => problem.Message,
        { Line: 0 } => $"{problem.File}: {problem.Message}",
        _ => $"{problem.File}, line {problem.Line}: {problem.Message}",
    };
}
