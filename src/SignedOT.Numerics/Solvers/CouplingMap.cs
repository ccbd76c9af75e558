using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Solvers;

/// <summary>From potentials to flows: F = S∘(G(S∘surplus) + constant) without known cells, where the surplus is φ + ψ − c.</summary>
internal static class CouplingMap
{
    public static void Apply(Problem problem, RowAction surplus, double constant, RowAction sink) =>
        Apply(problem, surplus, constant, () => sink, static (take, row, values) => take(row, values));

    /// <returns>The sums of each run of rows, in an order that does not depend on the threads.</returns>
    public static TSums[] Apply<TSums>(Problem problem, RowAction surplus, double constant, Func<TSums> start, RowAction<TSums> sink)
    {
        void Source(int i, Span<double> row)
        {
            surplus(i, row);
            problem.Scale.Weigh(i, row);
        }

        void Sink(TSums sums, int i, Span<double> row)
        {
            if (constant != 0)
            {
                Vectors.Affine(row, 1, row, constant);
            }

            problem.Scale.Weigh(i, row);
            sink(sums, i, row);
        }

        if (!problem.Space.IsLocal)
        {
            return problem.Space.Solve(problem.Rows, problem.Columns, Source, start, Sink);
        }

        return Cores.MapRuns(problem.Rows, problem.Columns, (first, end) =>
        {
            using var scratch = new Scratch();
            var buffer = scratch.Span(problem.Columns);
            var sums = start();
            for (var i = first; i < end; i++)
            {
                Source(i, buffer);
                Sink(sums, i, buffer);
            }

            return sums;
        });
    }
}
