using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Solvers;

/// <summary>From potentials to flows: F = S∘(G(S∘surplus) + constant) without known cells, where the surplus is φ + ψ − c.</summary>
internal static class CouplingMap
{
    public static void Apply(Problem problem, RowAction surplus, double constant, RowAction sink)
    {
        void Source(int i, Span<double> row)
        {
            surplus(i, row);
            problem.Scale.Weigh(i, row);
        }

        void Sink(int i, Span<double> row)
        {
            if (constant != 0)
            {
                Vectors.Affine(row, 1, row, constant);
            }

            problem.Scale.Weigh(i, row);
            sink(i, row);
        }

        if (!problem.Space.IsLocal)
        {
            problem.Space.Solve(problem.Rows, problem.Columns, Source, Sink);
            return;
        }

        using var scratch = new Scratch();
        var buffer = scratch.Span(problem.Columns);
        for (var i = 0; i < problem.Rows; i++)
        {
            Source(i, buffer);
            Sink(i, buffer);
        }
    }
}
