using SignedOT.Protocol;

namespace SignedOT.Tables;

/// <summary>A line of a file. Line zero is the file as a whole.</summary>
internal readonly record struct Place(string File, int Line = 0);

/// <summary>The problems and notices that reading has turned up, in the order they were found. For one thread.</summary>
internal sealed class Findings
{
    private const int ProblemsPerFile = 25;

    private readonly List<InputProblem> _problems = [];
    private readonly Dictionary<string, int> _countByFile = [];
    private readonly List<Notice> _notices = [];

    public int ProblemCount { get; private set; }

    public IReadOnlyList<Notice> Notices => _notices;

    public void Problem(Place place, string message)
    {
        // A file that the study names twice is read twice. Its problems count again, but are listed once.
        var problem = new InputProblem { File = place.File, Line = place.Line, Message = message };
        if (_countByFile.GetValueOrDefault(place.File) < ProblemsPerFile && _problems.Contains(problem))
        {
            ProblemCount++;
        }
        else if (Count(place.File, 1) <= ProblemsPerFile)
        {
            _problems.Add(problem);
        }
    }

    /// <summary>For a problem that a file may have millions of: only those that will be listed are put into words.</summary>
    public void Problem(Place place, Func<string> message) =>
        Problem(place, _countByFile.GetValueOrDefault(place.File) < ProblemsPerFile ? message() : "");

    public void Note(string text) => Add(new Notice { Kind = NoticeKind.Note, Text = text });

    public void Warning(string text) => Add(new Notice { Kind = NoticeKind.Warning, Text = text });

    public void Repair(string text) => Add(new Notice { Kind = NoticeKind.Repair, Text = text });

    /// <summary>Does several jobs at once, and takes their findings in the jobs' order.</summary>
    public T[] InParallel<T>(int count, Func<int, Findings, T> job)
    {
        var (results, own) = (new T[count], new Findings[count]);
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            k => results[k] = job(k, own[k] = new Findings()));
        Array.ForEach(own, Append);
        return results;
    }

    public void Append(Findings other)
    {
        other._problems.ForEach(problem => Problem(new Place(problem.File, problem.Line), problem.Message));
        foreach (var (file, count) in other._countByFile)
        {
            Count(file, Math.Max(0, count - ProblemsPerFile));
        }

        other._notices.ForEach(Add);
    }

    public void ThrowIfAnyProblem()
    {
        if (ProblemCount > 0)
        {
            throw Refusal();
        }
    }

    public InvalidInputException Refusal()
    {
        var problems = new List<InputProblem>();
        foreach (var file in _problems.GroupBy(problem => problem.File))
        {
            problems.AddRange(file.OrderBy(problem => problem.Line));
            if (_countByFile[file.Key] - ProblemsPerFile is > 0 and var more)
            {
                problems.Add(new InputProblem { File = file.Key, Message = $"and {Phrase.Count(more, "more problem")}." });
            }
        }

        return new InvalidInputException(problems);
    }

    private int Count(string file, int problems)
    {
        ProblemCount += problems;
        return _countByFile[file] = _countByFile.GetValueOrDefault(file) + problems;
    }

    private void Add(Notice notice)
    {
        if (!_notices.Contains(notice))
        {
            _notices.Add(notice);
        }
    }
}
