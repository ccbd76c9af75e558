using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Reporting.Tables;

namespace SignedOT.Reporting.Html;

/// <summary>Matrices that the page can show: each period's flows, or each date's exposures. A moment is one period or date.</summary>
internal abstract class Quantity(StudyResults results, StudyMatrices matrices)
{
    private const int MostThreads = 4;

    private readonly Dictionary<int, Action<Snapshot>> _asked = [];

    public abstract string Name { get; }

    /// <summary>The moments that have an estimate, in order.</summary>
    public abstract IReadOnlyList<int> Moments { get; }

    /// <summary>The moments to keep where not all can be drawn. The first is the one to open on.</summary>
    protected abstract IEnumerable<int> Notable { get; }

    protected StudyResults Results { get; } = results;

    protected StudyMatrices Matrices { get; } = matrices;

    protected Plan Plan => Results.Plan;

    /// <summary>The flows of one date are its exposures, so they are shown once.</summary>
    public static List<Quantity> All(StudyResults results, SolveHistory history, StudyMatrices matrices) =>
    [
        .. results.Plan.SingleDate ? [] : new[] { new PeriodChanges(results, history, matrices) },
        .. results.Plan.Levels ? [new Exposures(results, matrices)] : Array.Empty<Quantity>(),
    ];

    public abstract string Label(int moment);

    /// <summary>At most so many moments: the notable ones first, and then an even spread of the rest.</summary>
    public List<int> Pick(long most)
    {
        var notable = Notable.Intersect(Moments).Take((int)Math.Clamp(most / 2, 1, int.MaxValue)).ToList();
        var rest = Moments.Except(notable).ToList();
        var count = (int)Math.Min(rest.Count, most - notable.Count);
        return [.. notable, .. Enumerable.Range(0, count).Select(k => rest[(int)((long)k * (rest.Count - 1) / Math.Max(1, count - 1))])];
    }

    /// <summary>Asks for what <paramref name="digest"/> makes of some moments' matrices, which it must not change.</summary>
    /// <returns>After <see cref="DigestAsync"/>: in the order of the moments, less those whose totals no matrix can meet.</returns>
    public IEnumerable<T> Ask<T>(List<int> moments, Func<Snapshot, T> digest) where T : class
    {
        var digests = new T?[moments.Count];
        foreach (var (k, moment) in moments.Index())
        {
            _asked[moment] = _asked.GetValueOrDefault(moment) + (snapshot => digests[k] = digest(snapshot));
        }

        return digests.OfType<T>();
    }

    /// <summary>Answers all that was asked so far. A moment is rebuilt once, however many sections want it.</summary>
    public async Task DigestAsync(CancellationToken cancellation)
    {
        var threads = Matrices.AreLarge ? 1 : Math.Min(MostThreads, Matrices.Threads);
        var options = new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = threads };
        await Parallel.ForEachAsync(_asked, options, (asked, token) =>
        {
            using var scratch = new Scratch();
            Matrices.OnEveryThread(() =>
            {
                if (Rebuild(asked.Key, scratch, token) is { } snapshot)
                {
                    asked.Value(snapshot);
                }

                return true;
            });
            return ValueTask.CompletedTask;
        });
        _asked.Clear();
    }

    protected abstract Snapshot? Rebuild(int moment, Scratch scratch, CancellationToken cancellation);

    protected Matrix Blank(Scratch scratch) => scratch.Matrix(Plan.RowLabels.Count, Plan.ColumnLabels.Count);
}

/// <summary>One moment's matrices, which last only while it is being digested.</summary>
internal sealed record Snapshot(int Moment, Matrix Estimate, Matrix? Observed)
{
    /// <summary>Works out the estimate's error bars, which costs more than the estimate. Gives null where it has none.</summary>
    public Func<Bounds?> Bounds { get; init; } = () => null;
}

internal sealed class PeriodChanges(StudyResults results, SolveHistory history, StudyMatrices matrices) : Quantity(results, matrices)
{
    public override string Name => Plan.Levels ? "Change" : "Flow";

    public override IReadOnlyList<int> Moments { get; } =
        [.. Enumerable.Range(0, history.Chosen.Length).Where(period => history.Chosen[period] is not null)];

    protected override IEnumerable<int> Notable =>
    [
        history.Gross.Index().MaxBy(period => period.Item).Index, .. Results.Panel.Shocks().Select(shock => shock.Period),
        .. Results.Estimate.Changes?.Changes.Select(change => change.Period) ?? [],
    ];

    public override string Label(int moment) => Plan.Periods[moment].Label;

    protected override Snapshot Rebuild(int moment, Scratch scratch, CancellationToken cancellation)
    {
        var observed = Plan.Periods[moment].Inputs.ObservedEnd is null ? null : Blank(scratch);
        if (observed is not null)
        {
            Matrices.ReadObserved(moment, observed);
        }

        var (solve, epsilon) = (history.Chosen[moment]!, Results.Chosen.Epsilon);
        var flows = Matrices.Coupling(solve, epsilon, band: null, scratch);
        return new Snapshot(moment, flows, observed)
        {
            Bounds = () => Matrices.Bounds(solve.Label, epsilon, flows, Results.Intervals, scratch, cancellation),
        };
    }
}

internal sealed class Exposures(StudyResults results, StudyMatrices matrices) : Quantity(results, matrices)
{
    public override string Name => "Exposure";

    public override IReadOnlyList<int> Moments { get; } = [.. Enumerable.Range(0, results.Plan.DateCount())];

    protected override IEnumerable<int> Notable => [Moments[^1]];

    public override string Label(int moment) => Plan.DateLabel(moment);

    protected override Snapshot? Rebuild(int moment, Scratch scratch, CancellationToken cancellation) =>
        Matrices.Levels(Results.Chosen.Reference, moment, scratch, cancellation) is { } levels
            ? new Snapshot(moment, levels, Matrices.ObservedLevels(moment))
            : null;
}
