namespace SignedOT.Studies.Starting;

/// <summary>
/// An invented interbank market. Its core is the few largest banks. In calm quarters every bank's lending wanders on its own. In the
/// crisis the core banks all cut theirs together, which moves power from the fine scales to the coarse ones.
/// </summary>
internal sealed class SyntheticMarket
{
    private const int FirstYear = 2004;
    private const double CalmSwing = 0.025;
    private const double CrisisCut = 0.08;

    private readonly Random _random;
    private readonly (double X, double Y)[] _places;

    public SyntheticMarket(int banks, int quarters, int seed)
    {
        (_random, Banks, Quarters) = (new Random(seed), banks, quarters);
        Core = (int)Math.Round(1.25 * Math.Sqrt(banks));
        CrisisStart = Math.Max(1, (int)(0.56 * quarters));
        CrisisEnd = Math.Min(quarters, CrisisStart + Math.Clamp(quarters / 4, 5, 8));
        _places = [.. Enumerable.Range(0, banks).Select(_ => (1000 * _random.NextDouble(), 1000 * _random.NextDouble()))];
    }

    public int Banks { get; }

    public int Quarters { get; }

    /// <summary>Banks 0 to this, less one, are the core.</summary>
    public int Core { get; }

    public int CrisisStart { get; }

    /// <summary>The first calm quarter after the crisis.</summary>
    public int CrisisEnd { get; }

    public static string Quarter(int quarter) => $"{FirstYear + (quarter / 4)}Q{(quarter % 4) + 1}";

    public string Bank(int bank) => "B" + $"{bank + 1}".PadLeft($"{Banks}".Length, '0');

    public string Region(int bank) => _places[bank] switch
    {
        ( < 500, < 500) => "south-west",
        ( < 500, _) => "north-west",
        (_, < 500) => "south-east",
        _ => "north-east",
    };

    public double Distance(int from, int to) =>
        from == to ? 0 : 100 + double.Hypot(_places[from].X - _places[to].X, _places[from].Y - _places[to].Y);

    /// <returns>The loans, and their levels in each quarter. The array of levels is reused from one quarter to the next.</returns>
    public ((int From, int To)[] Loans, IEnumerable<double[]> Levels) Loans()
    {
        var sizes = Enumerable.Range(0, Banks).Select(bank => bank < Core ? 10 * Math.Exp(0.15 * Normal()) : Math.Exp(0.35 * Normal()))
            .ToArray();
        var pairs = new SortedSet<(int From, int To)>();
        for (var bank = 0; bank < Banks; bank++)
        {
            // The core deals with all of itself; any other bank with several core banks, and with one small one.
            var partners = bank < Core
                ? Enumerable.Range(0, Core)
                : Enumerable.Range(0, Core).OrderBy(core => Distance(bank, core)).Take(6);
            foreach (var partner in partners.Append(_random.Next(Banks)).Where(partner => partner != bank))
            {
                pairs.UnionWith([(bank, partner), (partner, bank)]);
            }
        }

        var loans = pairs.ToArray();
        var levels = Array.ConvertAll(loans, loan =>
            400 * sizes[loan.From] * sizes[loan.To] * Math.Exp(0.25 * Normal()) / Math.Pow(Distance(loan.From, loan.To), 0.5));
        return (loans, Enumerable.Range(0, Quarters).Select(quarter =>
        {
            var (lending, borrowing) = (Shocks(quarter, lending: true), Shocks(quarter, lending: false));
            for (var k = 0; k < loans.Length; k++)
            {
                levels[k] *= lending[loans[k].From] * borrowing[loans[k].To] * Math.Exp(0.5 * CalmSwing * Normal());
            }

            return levels;
        }));
    }

    /// <summary>
    /// A supervisor's whole register, quarter by quarter. The largest bank holds 13% of the assets, 72% of the banks borrow nothing,
    /// 1% lend nothing, and assets exceed liabilities by 42% before the crisis and by 2% after it. The arrays are reused.
    /// </summary>
    public IEnumerable<(double[] Assets, double[] Liabilities)> Register()
    {
        var assets = Enumerable.Range(0, Banks).Select(_ => 20 * Math.Exp(2 * Normal())).OrderDescending().ToArray();
        var liabilities = Array.ConvertAll(assets, size => size * Math.Exp(0.4 * Normal()));
        var small = Enumerable.Range(Core, Banks - Core).ToArray();
        _random.Shuffle(small);
        Array.ForEach(small[..Math.Min(small.Length, (int)(0.72 * Banks))], bank => liabilities[bank] = 0);
        Array.ForEach(small[^(Banks / 100)..], bank => assets[bank] = 0);
        assets[0] = Math.Max(assets[1], assets.Skip(1).Sum() * 0.13 / 0.87);
        liabilities[0] = liabilities.Skip(1).Sum() * 0.13 / 0.87;
        for (var quarter = 0; quarter < Quarters; quarter++)
        {
            var (lending, borrowing) = (Shocks(quarter, lending: true), Shocks(quarter, lending: false));
            for (var bank = 0; bank < Banks; bank++)
            {
                (assets[bank], liabilities[bank]) = (assets[bank] * lending[bank], liabilities[bank] * borrowing[bank]);
            }

            // The excess moves in the crisis alone: a drift in calm times would be a change of structure too.
            var progress = Math.Clamp((quarter + 1.0 - CrisisStart) / (CrisisEnd - CrisisStart), 0, 1);
            var scale = assets.Sum() / liabilities.Sum() / double.Lerp(1.42, 1.02, progress);
            liabilities = Array.ConvertAll(liabilities, liability => scale * liability);
            yield return (assets, liabilities);
        }
    }

    public double Capital(double lending) => Math.Max(1, lending * (0.25 + (0.25 * _random.NextDouble())));

    // The calm shocks within the core and within the periphery cancel out, as funding that moves between banks does.
    private double[] Shocks(int quarter, bool lending)
    {
        var shocks = Enumerable.Range(0, Banks).Select(_ => quarter == 0 ? 0 : CalmSwing * Normal()).ToArray();
        var (core, periphery) = (shocks[..Core].Average(), shocks[Core..].Average());
        var cut = lending && quarter >= CrisisStart && quarter < CrisisEnd ? CrisisCut : 0;
        return [.. shocks.Select((shock, bank) => Math.Exp(bank < Core ? shock - core - cut : shock - periphery))];
    }

    // Box and Muller's transform.
    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());
}
