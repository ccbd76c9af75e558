using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

internal static partial class Footprint
{
    public static long Bytes(PeriodTask task)
    {
        var period = task.Estimated?.Solve.Period ?? task.Observed;

        // The flows and the spectra of F, |F| and a template; then each of the user's matrices.
        var matrices = 4 + task.Templates.Count(template => template.Matrix is not null);
        var own = sizeof(double) * ((matrices * Cells(task.Basis, period)) + (3 * GraphCells(task.Basis)));

        // Rebuilding an estimate lends its three working matrices to the analysis afterwards. Observed flows have two ends.
        var matrix = sizeof(double) * (long)period.Rows * period.Columns;
        return own + (task.Estimated is { Solve: var solve } ? Bytes(solve) - (3 * matrix) : BaseBytes + (2 * matrix));
    }

    public static double Seconds(PeriodTask task)
    {
        var cells = Cells(task.Basis, task.Estimated?.Solve.Period ?? task.Observed);
        var transforms = 5 + task.Templates.Count + task.Reorderings;
        return BaseSeconds + (1e-8 * transforms * cells) + (2e-5 * task.Permutations * (1 + task.Templates.Count));
    }

    public static long Bytes(ChangesTask task, long profileBytes) =>
        BaseBytes + (4 * profileBytes) + (3 * sizeof(double) * GraphCells(task.Basis));

    public static double Seconds(ChangesTask task, int reorderings) =>
        BaseSeconds + (1e-6 * task.Periods.Count * task.Permutations * (1 + reorderings));
}
