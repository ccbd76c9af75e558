using SignedOT.Computation;
using SignedOT.Computation.Analysis;
using SignedOT.Computation.Learning;
using SignedOT.Computation.Uncertainty;
using SignedOT.Numerics;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;
using SignedOT.Protocol;
using SignedOT.Reporting.Tables;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting;

/// <summary>Rebuilds a study's matrices from its stored potentials. Safe to share between threads.</summary>
internal sealed class StudyMatrices(IStudyArchive study, int? threads = null)
{
    private const long CacheBytes = 512 << 20;

    private TaskInputs? _inputs;

    public Plan Plan { get; } = study.Plan;

    public int Threads { get; } = Math.Min(threads ?? int.MaxValue, Environment.ProcessorCount);

    public long Cells => (long)Plan.RowLabels.Count * Plan.ColumnLabels.Count;

    /// <summary>Too large to work on several at once.</summary>
    public bool AreLarge => Cells > 1 << 21;

    public BandLayout Layout => Inputs.Bands(Plan.Settings, Plan.RowLabels.Count, Plan.ColumnLabels.Count);

    public TaskInputs Inputs => LazyInitializer.EnsureInitialized(ref _inputs, () => new TaskInputs(study, CacheBytes));

    /// <summary>A solve's coupling, or its part in one band. It lives in <paramref name="scratch"/>.</summary>
    public Matrix Coupling(TaskOutcome solve, int epsilon, int? band, Scratch scratch) => OnEveryThread(() =>
    {
        var flows = scratch.Matrix(Plan.RowLabels.Count, Plan.ColumnLabels.Count);
        Inputs.Coupling(TaskOf(solve.Label), solve.Result!.Solve.Potentials, Plan.Settings.Epsilons[epsilon], flows);
        if (band is { } kept)
        {
            var layout = Layout;
            var spectrum = scratch.Matrix(layout.Space.Rows, layout.Space.Columns);
            layout.Space.Forward(flows, spectrum);
            layout.Keep(spectrum, kept);
            layout.Space.Inverse(spectrum, flows);
        }

        return flows;
    });

    /// <summary>The error bars of a solve's whole coupling, in <paramref name="scratch"/>. Null where the study has none.</summary>
    public Bounds? Bounds(
        TaskLabel solve, int epsilon, Matrix flows, IntervalScores scores, Scratch scratch, CancellationToken cancellation)
    {
        if (Plan.Uncertainty is null)
        {
            return null;
        }

        var bounds = new Bounds(scratch.Matrix(flows.Rows, flows.Columns), scratch.Matrix(flows.Rows, flows.Columns));
        var factors = scores.Factors(new Setting(solve.Generator, solve.Reference, epsilon));
        return OnEveryThread(() =>
        {
            Intervals.Write(Inputs, TaskOf(solve), flows, Plan.Uncertainty.Level, factors, (bounds.Low, bounds.High), cancellation);
            return bounds;
        });
    }

    /// <summary>A reference's exposures at a date, in <paramref name="scratch"/>. Null where it has none that meet the totals.</summary>
    public Matrix? Levels(int reference, int date, Scratch scratch, CancellationToken cancellation)
    {
        var (named, levels) = (Plan.References[reference], scratch.Matrix(Plan.RowLabels.Count, Plan.ColumnLabels.Count));
        return !named.AwaitsLearning() && OnEveryThread(() => Inputs.Levels(Plan.Date(date), named.AtDate(date), levels, cancellation))
            ? levels
            : null;
    }

    /// <summary>Empty for a reference that was not learned, or stayed at its start.</summary>
    public List<LearnedPair> LearnedPairs(int reference, CancellationToken cancellation) =>
        Computation.Learning.LearnedPairs.Of(Inputs, Plan, Plan.References[reference], cancellation);

    public void ReadObserved(int period, Matrix destination) => Inputs.Observed(Plan.Periods[period].Inputs, destination);

    /// <summary>Shared, so it must not be changed. Null where flows were not observed.</summary>
    public Matrix? ObservedLevels(int date) => Plan.Date(date).Period.ObservedEnd is { } observed ? Inputs.Matrix(observed) : null;

    public IReadOnlyList<EntityStatistics> Entities(TaskOutcome solve, int epsilon, CancellationToken cancellation) =>
        OnEveryThread(() => EntityAnalysis.Of(
            Inputs, Plan, solve.Label.Period, TaskOf(solve.Label), solve.Result!.Solve.Potentials, Plan.Settings.Epsilons[epsilon],
            cancellation));

    /// <summary>Large matrices are made one at a time, which would leave the other cores idle.</summary>
    public T OnEveryThread<T>(Func<T> work) => AreLarge && Crew.Current is null ? Crew.Lend(Threads, work) : work();

    private SolveTask TaskOf(TaskLabel label) => Plan.SolveTask(label.Period, label.Generator, label.Reference);
}
