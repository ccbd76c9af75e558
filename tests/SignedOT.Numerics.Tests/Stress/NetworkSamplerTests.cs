using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Stress;

namespace SignedOT.Numerics.Tests.Stress;

public class NetworkSamplerTests
{
    [Fact]
    public void EveryDrawMeetsItsConstraintsAndItsDensity()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            // The true network shows that the totals can be met. Whole amounts make ties, and a wide spread makes tight corners.
            var (count, spread, whole) = (random.Next(2, 36), 4.5 * random.NextDouble(), trial % 5 == 0);
            var (truth, sizes) = (Market.Random(random, count, 0.1 + random.NextDouble(), 1).Claims, random.Sizes(count, spread));
            var pattern = new Matrix(count, count, random.Sizes(count * count));
            for (var cell = 0; cell < count * count; cell++)
            {
                ref var amount = ref truth.Values[cell];
                amount = whole ? Math.Ceiling(amount) : amount * sizes[cell / count] * sizes[cell % count];
                pattern.Values[cell] *= trial % 3 == 0 && truth.Values[cell] == 0 ? random.Next(2) : 1;
            }

            int[] known = [.. Enumerable.Range(0, count * count).Where(_ => trial % 2 == 0 && random.Next(8) == 0)];
            var wanted = (int)(Math.Pow(random.NextDouble(), 2) * truth.Values.ToArray().Count(cell => cell > 0));
            var draw = Sampler(truth, pattern, known, wanted).Draw(7, trial, CancellationToken.None);

            Assert.NotNull(draw);
            var cells = Cells(draw, count);
            var (expected, totals) = (Totals(truth), Totals(cells));
            Assert.All(
                expected.Zip(totals), total => Assert.Equal(total.First, total.Second, (1e-9 * total.First) + (1e-14 * expected.Sum())));
            Assert.All(known, cell => Assert.Equal(truth.Values[cell], cells.Values[cell]));
            Assert.All(Enumerable.Range(0, count * count), cell => Assert.True(
                cells.Values[cell] == 0 || (cells.Values[cell] > 0 && pattern.Values[cell] > 0 && cell / count != cell % count)));

            var fewest = (2 * count) - 1 + known.Count(cell => truth.Values[cell] > 0);
            Assert.True(draw.Links <= Math.Max(wanted, fewest), $"trial {trial}");
            if (!whole && trial % 3 != 0 && known.Length == 0 && count > 10 && wanted >= fewest)
            {
                Assert.Equal(wanted, draw.Links);
            }
        }
    }

    [Fact]
    public void ADrawDependsOnItsSeedAndNumberAlone()
    {
        var truth = Market.Random(new Random(2), 20, 0.5, 1).Claims;
        var (sampler, other) = (Sampler(truth, null, [], 100), Sampler(truth, null, [], 100));
        var (first, second) = (Draw(sampler, 1, 0), Draw(sampler, 1, 1));

        Assert.Equal(second, Draw(other, 1, 1));
        Assert.NotEqual(first, second);
        Assert.NotEqual(first, Draw(other, 2, 0));

        static double[] Draw(NetworkSampler sampler, ulong seed, int number) =>
            Cells(sampler.Draw(seed, number, CancellationToken.None)!, 20).Values.ToArray();
    }

    [Fact]
    public void DrawsAverageToTheReference()
    {
        // Two groups of equal banks, with nine times the weight within a group as between them.
        var pattern = new Matrix(40, 40, [.. Enumerable.Range(0, 1600).Select(c => c / 40 == c % 40 ? 0 : c / 40 % 2 == c % 2 ? 9.0 : 1)]);
        var (sampler, within) = (Sampler(pattern, pattern, [], 470), 0.0);
        for (var number = 0; number < 40; number++)
        {
            var cells = Cells(sampler.Draw(1, number, CancellationToken.None)!, 40).Values.ToArray();
            within += cells.Where((_, cell) => pattern.Values[cell] == 9).Sum() / cells.Sum() / 40;
        }

        Assert.Equal(9.0 * 19 / ((9 * 19) + 20), within, 0.02);
    }

    [Fact]
    public void TotalsThatNoNetworkMeetsGiveNoDraw()
    {
        // The first bank lends 10, and the others borrow only 4.
        var fitted = new Matrix(3, 3, [0, 1, 1, 1, 0, 1, 1, 1, 0]);
        var sampler = new NetworkSampler(fitted, new FreeCells(3, 3, true, [], [], []), [10, 1, 1, 8, 2, 2], [], 5);

        Assert.Null(sampler.Draw(1, 0, CancellationToken.None));
    }

    private static NetworkSampler Sampler(Matrix truth, Matrix? pattern, int[] known, int links)
    {
        using var scratch = new Scratch();
        var (free, fitted) = (new FreeCells(truth.Rows, truth.Rows, true, known, [], []), new Matrix(truth.Rows, truth.Rows));
        var values = Array.ConvertAll(known, cell => truth.Values[cell]);
        new Baseline(new Reference(pattern, null, null), free, scratch).AddFit(Totals(truth), values, 1, fitted, CancellationToken.None);
        return new NetworkSampler(fitted, free, Totals(truth), values, links);
    }

    private static double[] Totals(Matrix cells)
    {
        var all = Enumerable.Range(0, cells.Rows);
        return [.. all.Select(i => all.Sum(j => cells[i, j])), .. all.Select(j => all.Sum(i => cells[i, j]))];
    }

    private static Matrix Cells(DrawnNetwork draw, int count)
    {
        var cells = new Matrix(count, count);
        for (var i = 0; i < count; i++)
        {
            draw.CopyRow(i, cells.Row(i));
        }

        return cells;
    }
}
