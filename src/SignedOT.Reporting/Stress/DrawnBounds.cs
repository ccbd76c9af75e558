using SignedOT.Computation.Stress;
using SignedOT.Numerics;
using SignedOT.Numerics.Stress;
using SignedOT.Numerics.Threading;
using SignedOT.Protocol;
using SignedOT.Reporting.Tables;

namespace SignedOT.Reporting.Stress;

/// <summary>Each exposure's band over a stress test's draws, which are made again for it.</summary>
internal static class DrawnBounds
{
    private const long HeldBytes = 512 << 20;
    private const int LinkBytes = sizeof(int) + sizeof(double);

    /// <returns>Null at a date, or for a reference, that has no draws. The matrices live in <paramref name="scratch"/>.</returns>
    public static Bounds? Of(StudyMatrices matrices, int date, int reference, Scratch scratch, CancellationToken cancellation)
    {
        if (matrices.Plan.Stress is not { Draws: > 0 } stress || !stress.References.Contains(reference)
            || stress.Dates.FirstOrDefault(tested => tested.Date == date) is not { } tested)
        {
            return null;
        }

        var inputs = new StressInputs(matrices.Plan.DrawsTask(tested, reference, 0, 0), matrices.Inputs);
        var (draw, count) = (inputs.Draws(scratch, cancellation), inputs.Count);
        var bounds = new Bounds(scratch.Matrix(count, count), scratch.Matrix(count, count));

        // Where the draws would not all fit in memory, each pass keeps some of their rows. Large lenders may stand together.
        var passes = 1 + (int)((long)stress.Draws * tested.Links * LinkBytes / HeldBytes);
        var threads = Math.Min(matrices.Threads, matrices.AreLarge ? 2 : int.MaxValue);
        return Crew.Lend(threads, () => Enumerable.Range(0, passes).All(Pass)) ? bounds : null;

        bool Pass(int pass)
        {
            var draws = Cores.Map(stress.Draws, number => draw(number)?.Keeping(row => row % passes == pass))
                .OfType<DrawnNetwork>().ToArray();
            if (draws.Length < stress.Draws)
            {
                return false;
            }

            Cores.ForRuns(count, count * draws.Length, (first, end) =>
            {
                foreach (var row in Enumerable.Range(first, end - first).Where(row => row % passes == pass))
                {
                    cancellation.ThrowIfCancellationRequested();
                    WriteRow(draws, row, stress.Level, bounds);
                }
            });
            return true;
        }
    }

    private static void WriteRow(DrawnNetwork[] draws, int row, double level, Bounds bounds)
    {
        bounds.Low.Row(row).Clear();
        bounds.High.Row(row).Clear();
        var values = new double[draws.Length];
        foreach (var column in draws.SelectMany(draw => draw.CellsOf(row)).ToLookup(cell => cell.Column, cell => cell.Amount))
        {
            Array.Clear(values);
            foreach (var (k, amount) in column.Index())
            {
                values[k] = amount;
            }

            (bounds.Low[row, column.Key], bounds.High[row, column.Key]) = Band.Of(values, level);
        }
    }
}
