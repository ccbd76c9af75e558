using SignedOT.Computation;
using SignedOT.Computation.Analysis;
using SignedOT.Numerics;
using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>Rebuilds a study's matrices from its stored potentials. A matrix that it returns holds until the next is asked for.</summary>
internal sealed class StudyMatrices(IStudyArchive study)
{
    private const long CacheBytes = 512 << 20;

    private TaskInputs? _inputs;
    private Matrix? _flows;

    public Plan Plan { get; } = study.Plan;

    public long Cells => (long)Plan.RowLabels.Count * Plan.ColumnLabels.Count;

    /// <summary>Too large to work on several at once.</summary>
    public bool AreLarge => Cells > 1 << 21;

    public BandLayout Layout => Inputs.Bands(Plan.Settings, Plan.RowLabels.Count, Plan.ColumnLabels.Count);

    private TaskInputs Inputs => LazyInitializer.EnsureInitialized(ref _inputs, () => new TaskInputs(study, CacheBytes));

    private Matrix Flows => _flows ??= new Matrix(Plan.RowLabels.Count, Plan.ColumnLabels.Count);

    /// <summary>A solve's coupling, or its part in one band.</summary>
    public Matrix Coupling(TaskOutcome solve, int epsilon, int? band = null)
    {
        Inputs.Coupling(TaskOf(solve.Label), solve.Result!.Solve.Potentials, Plan.Settings.Epsilons[epsilon], Flows);
        if (band is { } kept)
        {
            using var scratch = new Scratch();
            var spectrum = scratch.Matrix(Layout.Space.Rows, Layout.Space.Columns);
            Layout.Space.Forward(Flows, spectrum);
            Layout.Keep(spectrum, kept);
            Layout.Space.Inverse(spectrum, Flows);
        }

        return Flows;
    }

    public Matrix Observed(int period)
    {
        Inputs.Observed(Plan.Periods[period].Inputs, Flows);
        return Flows;
    }

    /// <summary>Safe to call from several threads.</summary>
    public IReadOnlyList<EntityStatistics> Entities(TaskOutcome solve, int epsilon, CancellationToken cancellation) =>
        EntityAnalysis.Of(Inputs, Plan, TaskOf(solve.Label), solve.Result!.Solve.Potentials, Plan.Settings.Epsilons[epsilon], cancellation);

    private SolveTask TaskOf(TaskLabel label) => Plan.SolveTask(label.Period, label.Generator, label.Reference);
}
