using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Findings;
using SignedOT.Numerics.Generators;

namespace SignedOT.Benchmarks.Findings;

/// <summary>How often each of the report's tests finds something: in markets with nothing planted, and with something.</summary>
internal static class ErrorRates
{
    private const int Permutations = 199;
    private const double Level = 0.05;

    private static readonly (Noise Noise, string Name)[] Noises =
    [
        (Noise.Normal, "normal"), (Noise.HeavyTails, "heavy tails"), (Noise.DriftingVolatility, "drifting volatility"),
        (Noise.HeavyAndDrifting, "both"), (Noise.CommonFactor, "a common factor"), (Noise.Persistent, "persistent moves"),
        (Noise.NoisyLevels, "noisy levels"), (Noise.Mirrored, "mirrored flows"), (Noise.Sparse, "sparse"),
    ];

    /// <summary>Prints tables in Markdown: those whose titles start with <paramref name="only"/>. Every market is seeded.</summary>
    public static void Print(int markets, string only)
    {
        Table(
            "Tiering: share of periods that pass",
            markets,
            ("sizes alone, 10 entities", (noise, seed) => Tiered(new(10, noise, seed), seed)),
            ("sizes alone, 30", (noise, seed) => Tiered(new(30, noise, seed), seed)),
            ("periphery at 1/10, 10", (noise, seed) => Tiered(new InventedMarket(10, noise, seed).Tiered(0.1), seed)),
            ("at 1/10, 30", (noise, seed) => Tiered(new InventedMarket(30, noise, seed).Tiered(0.1), seed)),
            ("at 1/3, 30", (noise, seed) => Tiered(new InventedMarket(30, noise, seed).Tiered(1 / 3.0), seed)));
        Table(
            "Learned estimates, were they tested for tiering: share that pass",
            (markets + 9) / 10,
            ("sizes alone, 20 × 40 periods", (noise, seed) => Passes(Learned(new(20, noise, seed)), seed)),
            ("periphery at 1/10", (noise, seed) => Passes(Learned(new InventedMarket(20, noise, seed).Tiered(0.1)), seed)));
        Table(
            "Shocks: share of periods flagged",
            markets,
            ("nothing planted, 10 entities", (noise, seed) => Flagged(new(10, noise, seed))),
            ("nothing planted, 30", (noise, seed) => Flagged(new(30, noise, seed))),
            ("moves doubled, 30", (noise, seed) => Shocked(new(30, noise, seed), 2)),
            ("moves times 4, 30", (noise, seed) => Shocked(new(30, noise, seed), 4)));
        Table(
            "Co-movement: share of panels with a change",
            markets,
            ("nothing planted, 10 × 20 periods", (noise, seed) => Changed(new InventedMarket(10, noise, seed).Panel(20), seed)),
            ("nothing planted, 20 × 80", (noise, seed) => Changed(new InventedMarket(20, noise, seed).Panel(80), seed)),
            ("block of 8, 20 × 40", (noise, seed) => Named(new(20, noise, seed), 40, [.. Enumerable.Range(4, 8)], 0.7, seed)),
            ("block of 8, 20 × 80", (noise, seed) => Named(new(20, noise, seed), 80, [.. Enumerable.Range(4, 8)], 0.7, seed)),
            ("one pair, 20 × 160", (noise, seed) => Named(new(20, noise, seed), 160, [6, 29], 0.9, seed)));

        void Table(string title, int count, params (string Name, Func<Noise, int, double> Found)[] cases)
        {
            if (!title.StartsWith(only, StringComparison.OrdinalIgnoreCase))
            {
                return;
            }

            Console.WriteLine($"{title}, in {count} markets each\n\n| noise | {string.Join(" | ", cases.Select(each => each.Name))} |");
            Console.WriteLine($"|---|{string.Concat(cases.Select(_ => "--:|"))}");
            foreach (var (noise, name) in Noises)
            {
                var rates = cases.Select(each =>
                    ParallelEnumerable.Range(0, count).Average(market => each.Found(noise, (count * (int)noise) + market)));
                var cells = rates.Select(rate => rate < 0.0995 ? $"{rate:0.0%}" : $"{rate:0%}");
                Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
            }

            Console.WriteLine();
        }
    }

    // The twentieth period, by which time volatilities have drifted apart.
    private static double Tiered(InventedMarket market, int seed) =>
        Passes(Enumerable.Range(0, 20).Select(_ => market.Flows()).ToList()[^1], seed);

    private static double Passes(Matrix flows, int seed)
    {
        var roster = new Roster(flows.Rows, flows.Columns, twoSided: false, []);
        return Tiering.Test(flows, roster, Permutations, new Draws((ulong)seed), CancellationToken.None)?.PValue <= Level ? 1 : 0;
    }

    private static Matrix Learned(InventedMarket market)
    {
        var (panel, rows) = (market.Panel(40), market.Entities);
        var periods = panel.Changes.Zip(panel.Sizes, (changes, sizes) => new TransportProblem(changes[..rows], changes[rows..])
        {
            Generator = Generator.Local,
            ForbidSelfFlows = true,
            RowSizes = sizes[..rows],
            ColumnSizes = sizes[rows..],
        }).ToList();
        var pattern = PatternLearning.Learn(periods, new LearningOptions { SizesAreLevels = true });
        return SignedTransport.Solve(periods[^1] with { Pattern = pattern }).Flows;
    }

    private static double Flagged(InventedMarket market) =>
        Turbulence.Of(market.Panel(60)).Skip(Turbulence.ShortestPast).Average(period => period.IsShock ? 1 : 0);

    private static double Shocked(InventedMarket market, double factor)
    {
        var panel = market.Panel(30);
        panel.Changes[^1] = Array.ConvertAll(panel.Changes[^1], change => factor * change);
        return Turbulence.Of(panel)[^1].IsShock ? 1 : 0;
    }

    private static double Changed(TotalsPanel panel, int seed) => Changes(panel, seed).Length > 0 ? 1 : 0;

    // Found means dated to within a tenth of the panel, with most of those named in the planted block and most of the block named.
    private static double Named(InventedMarket market, int periods, int[] block, double correlation, int seed) =>
        Changes(market.Joined(periods, periods / 2, block, correlation), seed).Any(change =>
            10 * Math.Abs(change.Period - (periods / 2)) <= periods
            && (change.Block ?? change.Pairs[0]).Series is var named
            && 2 * named.Intersect(block).Count() > Math.Max(named.Length, block.Length)) ? 1 : 0;

    private static ComovementChange[] Changes(TotalsPanel panel, int seed) =>
        new Comovement(panel, Permutations, Level, new Draws((ulong)seed), CancellationToken.None).Changes;
}
