using SignedOT.Protocol;

namespace SignedOT.Reporting.Summaries;

/// <summary>Counts how a study's tasks ended as they stream past, and keeps the first few of each kind of trouble to show.</summary>
internal sealed class SolveTally(Plan plan)
{
    private const int Examples = 3;
    private const int LongestReason = 200;

    private readonly long[] _counts = new long[(int)SolveStatus.Pending + 1];
    private readonly OrderedDictionary<(int Period, int Reference), string> _infeasible = [];
    private readonly Dictionary<int, SortedSet<int>> _unfitted = [];
    private readonly int[] _unconvergedBaselines = new int[plan.Baselines.Count];
    private (TaskLabel Label, double Residual)? _worst;
    private (TaskLabel Label, double Epsilon)? _drowned;
    private TaskLabel? _firstOverflow;
    private string? _firstFailure;
    private string? _firstOtherFailure;
    private int _otherFailures;

    public double LargestResidual { get; private set; }

    // Tasks that were never planned are pending too.
    public SolveCounts Counts => new(
        this[SolveStatus.Converged],
        this[SolveStatus.Unconverged] + this[SolveStatus.Overflowed],
        this[SolveStatus.Infeasible],
        this[SolveStatus.Failed],
        plan.SolveCount() - _counts.Sum() + this[SolveStatus.Pending],
        _otherFailures);

    private long this[SolveStatus status] => _counts[(int)status];

    /// <summary>Takes a solve or a baseline.</summary>
    public void Add(TaskOutcome outcome)
    {
        if (outcome.IsSolve())
        {
            AddSolve(outcome);
        }
        else if (outcome.Result?.Baseline is { Converged: false })
        {
            _unconvergedBaselines[outcome.Label.Baseline]++;
        }
        else
        {
            AddOther(outcome);
        }
    }

    /// <summary>Takes any task but a solve.</summary>
    public void AddOther(TaskOutcome outcome)
    {
        if (outcome.Failure is { } reason)
        {
            _otherFailures++;
            _firstOtherFailure ??= Shorten(reason);
        }
    }

    public string Headline()
    {
        var counts = Counts;
        if (counts.Converged == counts.Solves)
        {
            var all = counts.Solves == 1 ? "The solve" : $"All {counts.Solves:N0} solves";
            return $"{all} converged (largest residual {LargestResidual:0.#e0}).";
        }

        (long Count, string Words)[] parts =
        [
            (counts.Unconverged, "did not converge"), (counts.Infeasible, "infeasible"),
            (counts.Failed, "failed"), (counts.Pending, "not run"),
        ];
        var rest = parts.Where(part => part.Count > 0).Select(part => $"{part.Count:N0} {part.Words}");
        return $"{counts.Converged:N0} of {Wording.Count(counts.Solves, "solve")} converged; {string.Join(", ", rest)}.";
    }

    public IEnumerable<string> Warnings()
    {
        if (_worst is var (label, residual))
        {
            yield return $"Not converged: the worst residual is {residual:0.#e0}, in {Describe(label)}, against a tolerance of " +
                $"{plan.Settings.Tolerance:0.#e0}. Raise model.max_iterations or model.tolerance" +
                (plan.Settings.Solver is SolverKind.GaussSeidel or SolverKind.Richardson ? ", or use solver: auto." : ".");
        }

        if (_drowned is var (place, epsilon))
        {
            yield return $"Not converged: at epsilon {epsilon:0.##e0}, in {Describe(place)}, the cost drives flows so much larger than " +
                "the totals that the totals are lost in their rounding. Use a larger epsilon, or epsilon_scale: relative.";
        }

        if (_firstOverflow is not null)
        {
            yield return $"The arithmetic overflowed in {Wording.Count(this[SolveStatus.Overflowed], "solve")}, first in " +
                $"{Describe(_firstOverflow)}. Use a larger epsilon, or a larger unit for the data.";
        }

        foreach (var line in _infeasible.Values)
        {
            yield return line;
        }

        if (_firstFailure is not null)
        {
            yield return _firstFailure;
        }

        if (_firstOtherFailure is not null)
        {
            yield return $"{Wording.Count(_otherFailures, "task")} other than solves failed. The first: {_firstOtherFailure}";
        }

        foreach (var (reference, periods) in _unfitted)
        {
            yield return $"The reference {plan.References[reference].Name} could not be fitted to the sizes in " +
                $"{Wording.List(periods.Select(period => plan.Periods[period].Label), Examples)}, so its pattern times the sizes " +
                "stands in there. One dominant entity can cause this.";
        }

        foreach (var (baseline, count) in plan.Baselines.Zip(_unconvergedBaselines).Where(pair => pair.Second > 0))
        {
            yield return $"The baseline {plan.Describe(baseline)} did not meet the totals in {Wording.Count(count, "period")}.";
        }
    }

    private static string Shorten(string reason) =>
        reason.Split('\n')[0].Trim() is var line && line.Length > LongestReason ? line[..LongestReason] + "..." : line;

    private void AddSolve(TaskOutcome outcome)
    {
        var (label, result) = (outcome.Label, outcome.Result?.Solve);
        for (var epsilon = 0; epsilon < plan.Settings.Epsilons.Count; epsilon++)
        {
            var status = outcome.Status(epsilon);
            _counts[(int)status]++;
            if (status == SolveStatus.Converged)
            {
                LargestResidual = Math.Max(LargestResidual, result!.Points[epsilon].Residual);
            }
            else if (status == SolveStatus.Unconverged && result!.Points[epsilon].Residual <= plan.Settings.Tolerance)
            {
                _drowned = _drowned?.Epsilon >= plan.Settings.Epsilons[epsilon] ? _drowned : (label, plan.Settings.Epsilons[epsilon]);
            }
            else if (status == SolveStatus.Unconverged && !(result!.Points[epsilon].Residual <= _worst?.Residual))
            {
                _worst = (label, result.Points[epsilon].Residual);
            }
            else if (status == SolveStatus.Overflowed)
            {
                _firstOverflow ??= label;
            }
        }

        if (outcome.Failure is { } reason)
        {
            _firstFailure ??= $"Failed, first in {Describe(label)}: {Shorten(reason)}";
        }

        if (result is { ReferenceUnfitted: true })
        {
            _unfitted.TryAdd(label.Reference, []);
            _unfitted[label.Reference].Add(label.Period);
        }

        if (result is { Imbalances.Count: > 0 } && _infeasible.Count < Examples)
        {
            _infeasible.TryAdd((label.Period, label.Reference), Infeasible(label, result));
        }
    }

    // Feasibility does not depend on the generator. The smallest pieces come first, because the fault is easiest to see there.
    private string Infeasible(TaskLabel label, SolveResult result)
    {
        var pieces = result.Imbalances.OrderBy(piece => piece.Rows.Count + piece.Columns.Count).Take(Examples).Select(Describe);
        var more = result.Imbalances.Count > Examples ? $"; and {Wording.Count(result.Imbalances.Count - Examples, "more group")}" : "";
        return $"Infeasible in {plan.Periods[label.Period].Label} with the reference {plan.References[label.Reference].Name}: " +
            $"{string.Join("; ", pieces)}{more}. Check their totals, sizes and known cells, and the reference's zeros.";
    }

    private string Describe(Imbalance piece)
    {
        var lenders = Wording.List(piece.Rows.Select(row => plan.RowLabels[row]), 4);
        var borrowers = Wording.List(piece.Columns.Select(column => plan.ColumnLabels[column]), 4);
        return piece.Columns.Count == 0 ? $"{lenders} must send {plan.Amount(piece.Amount)} and has no open cell"
            : piece.Rows.Count == 0 ? $"{borrowers} must receive {plan.Amount(-piece.Amount)} and has no open cell"
            : $"{lenders} can send only to {borrowers}, but must send {plan.Amount(Math.Abs(piece.Amount))} " +
                $"{(piece.Amount > 0 ? "more" : "less")} than is received there";
    }

    private string Describe(TaskLabel label) =>
        $"{plan.Periods[label.Period].Label} ({plan.Generators[label.Generator].Name}, {plan.References[label.Reference].Name})";
}
