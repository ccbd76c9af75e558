using SignedOT.Numerics.Stress;

namespace SignedOT.Numerics.Tests.Stress;

/// <summary>A network with its entities' books, and the models stated as plainly as possible.</summary>
internal sealed record Market(Matrix Claims, double[] Capital, double[] External)
{
    public static readonly ContagionModel[] Models =
        [new Cascade(0), new Cascade(0.3), new LinearDebtRank(), new Clearing(1, 1), new Clearing(0.6, 0.8), new Clearing(0.5, 0)];

    public int Count => Capital.Length;

    public bool[] Members { get; init; } = [.. Capital.Select(_ => true)];

    public static Market Random(Random random, int count, double density, double capital)
    {
        var (sizes, claims) = (random.Sizes(count), new Matrix(count, count));
        for (var j = 0; j < count; j++)
        {
            var borrows = random.NextDouble() < 0.85;
            for (var i = 0; i < count; i++)
            {
                claims[i, j] = borrows && i != j && random.NextDouble() < density ? sizes[i] * sizes[j] * (0.1 + random.NextDouble()) : 0;
            }
        }

        var lent = Enumerable.Range(0, count).Select(i => claims.Row(i).ToArray().Sum() + 0.1).ToArray();
        return new(claims, [.. lent.Select(x => x * capital * (0.2 + random.NextDouble()))], [.. lent.Select(x => x * random.Next(3))]);
    }

    public T With<T>(Func<Exposures, T> use)
    {
        using var scratch = new Scratch();
        return use(new Exposures(Claims.CopyRow, Members, scratch));
    }

    public Damage Damage(ContagionModel model, double[]? shock) =>
        With(exposures => Numerics.Stress.Damage.Of(exposures, model, Capital, External, shock, CancellationToken.None));

    public double[] Losses(ContagionModel model, double[] shock, int failed, bool eliminate = false) => With(exposures =>
    {
        using var contagion = eliminate
            ? new Contagion(exposures, model, Capital, External, shock) { MostSweeps = 1 }
            : new Contagion(exposures, model, Capital, External, shock);
        return contagion.Solve(failed, CancellationToken.None);
    });

    /// <summary>The losses on claims in each round of plain iteration, until nothing moves.</summary>
    public IEnumerable<double[]> Iterate(ContagionModel model, double[] shock, int failed)
    {
        var all = Enumerable.Range(0, Count).ToArray();
        var owed = Array.ConvertAll(all, j => all.Sum(i => Claims[i, j]) + External[j]);
        var lent = Array.ConvertAll(all, i => all.Sum(j => Claims[i, j]));
        for (double[]? losses = new double[Count], before = null; before is null || losses.Zip(before).Any(x => x.First > x.Second);)
        {
            yield return before = losses;
            var lost = Array.ConvertAll(all, j => 1 - Worth(j, before[j]));
            losses = Array.ConvertAll(all, i => Members[i] ? Vectors.Dot(Claims.Row(i), lost) : 0);
        }

        double Worth(int j, double loss) => (model, Capital[j] - shock[j] - loss) switch
        {
            _ when !Members[j] || owed[j] == 0 => 1,
            (Cascade cascade, var equity) => equity > 0 && j != failed ? 1 : cascade.Recovery,
            _ when j == failed => 0,
            (LinearDebtRank, var equity) => Math.Clamp(equity / Capital[j], 0, 1),
            (Clearing(var alpha, var beta), < 0) =>
                Math.Min(1, ((alpha * Math.Max(Capital[j] + owed[j] - lent[j] - shock[j], 0)) + (beta * (lent[j] - loss))) / owed[j]),
            _ => 1,
        };
    }
}
