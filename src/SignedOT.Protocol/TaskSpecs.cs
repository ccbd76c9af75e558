using Google.Protobuf;

namespace SignedOT.Protocol;

/// <summary>Wraps work as a task, with the blobs that it reads.</summary>
internal static class TaskSpecs
{
    /// <summary>Part of every task's key. Raise it when a change would give another result for the same task.</summary>
    public const int NumericsVersion = 2;

    public static SolveTask SolveTask(this Plan plan, int period, int generator, int reference) => new()
    {
        Period = plan.Periods[period].Inputs,
        Generator = plan.Generators[generator].Spec,
        Reference = plan.References[reference].InPeriod(period),
        Settings = plan.Settings,
    };

    public static TaskSpec For(SolveTask task) => WithInputs(new TaskSpec { Solve = task }, task.Blobs());

    public static TaskSpec For(BaselineTask task) =>
        WithInputs(new TaskSpec { Baseline = task }, [.. task.Period.Blobs(), .. task.Reference.Blobs()]);

    public static TaskSpec For(AnalysisTask task, IEnumerable<ByteString> inputs) => WithInputs(new TaskSpec { Analysis = task }, inputs);

    public static IEnumerable<ByteString> Blobs(this SolveTask task) =>
        [.. task.Period.Blobs(), .. task.Generator.Blobs(), .. task.Reference.Blobs(), .. task.Settings.Basis.Blobs()];

    public static IEnumerable<ByteString> Blobs(this PeriodInputs period) =>
        [period.Data, .. period.Cost.Blobs(), .. period.ObservedStart.Blobs(), .. period.ObservedEnd.Blobs()];

    public static IEnumerable<ByteString> Blobs(this GeneratorSpec generator) =>
        [.. generator.Rows.Links.Blobs(), .. generator.Columns.Links.Blobs()];

    public static IEnumerable<ByteString> Blobs(this MatrixRef? matrix) => matrix?.Parts ?? Enumerable.Empty<ByteString>();

    /// <summary>Finishes a task whose work is set.</summary>
    public static TaskSpec WithInputs(TaskSpec spec, IEnumerable<ByteString> inputs)
    {
        spec.NumericsVersion = NumericsVersion;
        spec.Inputs.AddRange(inputs.Distinct());
        return spec;
    }
}
