using System.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>What a task takes, from its shape alone. Memory errs high, because a worker trusts it; time only sizes batches.</summary>
internal static partial class Footprint
{
    private const long BaseBytes = 8 << 20;
    private const double BaseSeconds = 4e-5;

    public static long Bytes(SolveTask task)
    {
        var period = task.Period;

        // The totals' part, its spectrum and a transform's workspace; then each further input, with what is derived from it.
        var matrices = 3 + (period.Cost is null ? 0 : 3) + (task.Reference.Matrix is null ? 0 : 1) + (IsUnscaled(task) ? 0 : 1)
            + (task.Reference.LaterMatrix is null ? 0 : 2) + (period.ObservedEnd is null ? 0 : 2);
        var cells = Math.Max(Cells(task.Generator, period), Cells(task.Settings.Basis, period));
        var graphs = GraphCells(task.Generator) + GraphCells(task.Settings.Basis);
        return BaseBytes + (sizeof(double) * ((matrices * cells) + (3 * graphs)));
    }

    public static double Seconds(SolveTask task)
    {
        var nanosecondsPerCell = (IsUnscaled(task) ? 1 : task.Reference.Matrix is null ? 40 : 200)
            + (task.Settings.Epsilons.Count * (task.Period.ObservedEnd is null ? 0.1 : 0.5));
        return BaseSeconds + (1e-9 * nanosecondsPerCell * Cells(task.Generator, task.Period));
    }

    public static long Bytes(BaselineTask task) => BaseBytes + (sizeof(double) * 7L * task.Period.Rows * task.Period.Columns);

    public static double Seconds(BaselineTask task) => BaseSeconds + (1e-7 * task.Period.Rows * task.Period.Columns);

    private static bool IsUnscaled(SolveTask task) => task.Reference.Kind == ReferenceKind.Uniform && !task.Period.ForbidSelfFlows;

    private static long Cells(GeneratorSpec generator, PeriodInputs period) =>
        Padded(generator.Rows, period.Rows) * Padded(generator.Columns, period.Columns);

    private static long Padded(SideGenerator side, int count) => side.Kind == GeneratorKind.Hypercube
        ? BitOperations.RoundUpToPowerOf2((uint)count)
        : Math.Max(Math.Max(count, side.Values.Count), side.Group.Aggregate(1L, (order, factor) => order * factor));

    private static long GraphCells(GeneratorSpec generator) => GraphCells(generator.Rows) + GraphCells(generator.Columns);

    private static long GraphCells(SideGenerator side) => side.Links is { } links ? (long)links.Rows * links.Columns : 0;
}
