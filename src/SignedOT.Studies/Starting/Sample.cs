using System.Text;
using SignedOT.Protocol;

namespace SignedOT.Studies.Starting;

/// <param name="Entities">The number of banks. Unset: 40, or 4,548 for a national panel.</param>
/// <param name="Periods">The number of quarters of levels. Unset: 32.</param>
/// <param name="Seed">The same options always give the same bytes.</param>
/// <param name="National">Totals only, unbalanced and with most liabilities zero, as a supervisor's whole register is.</param>
internal sealed record SampleOptions(int? Entities = null, int? Periods = null, int Seed = 1, bool National = false);

/// <summary>A synthetic banking panel with a core and a planted crisis, and a study for it.</summary>
/// <param name="Files">The names of the files, the study's first.</param>
/// <param name="Description">What was planted, a line each.</param>
internal sealed record Sample(IReadOnlyList<string> Files, IReadOnlyList<string> Description)
{
    private const int MostBankQuarters = 2_000_000;

    // Distances take a row for each pair, and a stress test a scenario for each bank: too much for a sample beyond this.
    private const int MostBanksWithDistances = 200;

    // With fewer, a learned reference would stay at its start.
    private const int FewestQuartersToLearn = 5;

    /// <summary>Creates the folder if need be. Unless told to, it replaces no file.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or a file is in the way.</exception>
    public static Sample Write(string folder, SampleOptions options, bool overwrite = false)
    {
        var (banks, quarters) = (options.Entities ?? (options.National ? 4548 : 40), options.Periods ?? 32);
        if (banks is < 4 or >= Limits.Entities || quarters is < 2 or > 2000 || (long)banks * quarters > MostBankQuarters)
        {
            throw new InvalidInputException($"A sample has from 4 to {Phrase.Whole(Limits.Entities - 1)} entities and from 2 to 2,000 "
                + $"periods, and at most {Phrase.Whole(MostBankQuarters)} of the two multiplied; not {Phrase.Whole(banks)} and "
                + $"{Phrase.Whole(quarters)}.");
        }

        var market = new SyntheticMarket(banks, quarters, options.Seed);
        string[] description =
        [
            $"{Phrase.Count(banks, "invented bank")} over {Phrase.Count(quarters, "quarter")}. The core is {market.Bank(0)} to "
                + $"{market.Bank(market.Core - 1)}.",
            $"From {SyntheticMarket.Quarter(market.CrisisStart)} to {SyntheticMarket.Quarter(market.CrisisEnd - 1)} the core banks all cut "
                + "their lending.",
        ];
        var lending = new double[banks];
        var hasDistances = !options.National && banks <= MostBanksWithDistances;
        (string Name, IEnumerable<string> Lines)[] files =
        [
            ("study.yaml", [.. description.Select(line => "# " + line), options.National ? NationalStudy : Study(market, hasDistances)]),
            options.National ? ("totals.csv", Totals(market, lending)) : ("flows.csv", Flows(market, lending)),
            ("entities.csv", Entities(market, lending)),
            .. hasDistances ? new[] { ("distance.csv", Distances(market)) } : [],
        ];
        Save(folder, files, overwrite);
        return new Sample([.. files.Select(file => file.Name)], description);
    }

    private static string NationalStudy => """
        name: national
        data:
          totals: totals.csv
          values: levels
          unit: EUR million
          entities: entities.csv
          balance: outside        # assets exceed liabilities: the rest is lent outside the register
        model:
          self_flows: forbid
          order: size
        sweep:
          generators: [local, path]
          references: [size]
        analysis:
          basis: path
        """;

    private static string Study(SyntheticMarket market, bool hasDistances)
    {
        const string Gravity = "{kind: gravity, distance: distance.csv, decay: 0.5}";
        var learns = market.Quarters >= FewestQuartersToLearn;
        var second = (learns, hasDistances) switch
        {
            (true, true) => $", {{kind: learned, start: {Gravity}}}",
            (true, false) => ", learned",
            (false, true) => $", {Gravity}",
            _ => "",
        };
        string?[] lines =
        [
            "name: crisis",
            "data:",
            "  flows: flows.csv        # the estimates see only each bank's totals; the flows score them",
            "  values: levels",
            "  unit: EUR million",
            "  entities: entities.csv",
            hasDistances ? "  cost: distance.csv" : null,
            "model:",
            "  self_flows: forbid",
            "  order: size",
            "sweep:",
            "  generators: [local, {name: half, kind: path, exponent: 0.5}]",
            $"  references: [size{second}]",
            hasDistances ? "  epsilon: [1, 3, 10, 100]\n  epsilon_scale: relative # at 1, the cost and the totals weigh the same" : null,
            market.CrisisStart > 1 ? $"validation:\n  until: {SyntheticMarket.Quarter(market.CrisisStart - 1)}" : null,
            "uncertainty: {level: 0.8}",
            "analysis:",
            "  basis: path",
            "  templates:",
            "    - {name: planted-core, kind: core, attribute: tier, value: core}",
            "    - {kind: blocks, attribute: region}",
            hasDistances ? Stress(learns ? "learned" : "gravity") : null,
        ];
        return string.Join('\n', lines.OfType<string>());
    }

    private static string Stress(string reference) => $"""
        stress:
          models: [cascade, linear-debtrank]
          shocks: [each]          # every bank's failure in turn
          references: [{reference}]
          draws: 20               # sparse networks with the same totals, for the bands
        """;

    /// <param name="market">The market.</param>
    /// <param name="lending">Gets each bank's lending in the first quarter, from which its capital follows.</param>
    private static IEnumerable<string> Flows(SyntheticMarket market, double[] lending)
    {
        yield return "period,from,to,value";
        var (loans, quarters) = market.Loans();
        foreach (var (quarter, levels) in quarters.Index())
        {
            foreach (var ((from, to), level) in loans.Zip(levels))
            {
                lending[from] += quarter == 0 ? level : 0;
                yield return FormattableString.Invariant(
                    $"{SyntheticMarket.Quarter(quarter)},{market.Bank(from)},{market.Bank(to)},{level:0.##}");
            }
        }
    }

    /// <inheritdoc cref="Flows"/>
    private static IEnumerable<string> Totals(SyntheticMarket market, double[] lending)
    {
        yield return "period,entity,out,in";
        foreach (var (quarter, (assets, liabilities)) in market.Register().Index())
        {
            for (var bank = 0; bank < market.Banks; bank++)
            {
                lending[bank] += quarter == 0 ? assets[bank] : 0;
                yield return FormattableString.Invariant(
                    $"{SyntheticMarket.Quarter(quarter)},{market.Bank(bank)},{assets[bank]:0.####},{liabilities[bank]:0.####}");
            }
        }
    }

    private static IEnumerable<string> Entities(SyntheticMarket market, double[] lending)
    {
        yield return "entity,capital,tier,region";
        for (var bank = 0; bank < market.Banks; bank++)
        {
            var (capital, tier) = (market.Capital(lending[bank]), bank < market.Core ? "core" : "periphery");
            yield return FormattableString.Invariant($"{market.Bank(bank)},{capital:0.#},{tier},{market.Region(bank)}");
        }
    }

    private static IEnumerable<string> Distances(SyntheticMarket market)
    {
        var banks = Enumerable.Range(0, market.Banks).ToList();
        return banks
            .Select(from => $"{market.Bank(from)},{string.Join(',', banks.Select(to => (int)market.Distance(from, to)))}")
            .Prepend($",{string.Join(',', banks.Select(market.Bank))}");
    }

    private static void Save(string folder, (string Name, IEnumerable<string> Lines)[] files, bool overwrite)
    {
        var present = files.Select(file => file.Name).Where(name => Path.Exists(Path.Combine(folder, name))).ToList();
        if (present.Count > 0 && !overwrite)
        {
            throw new InvalidInputException(
                $"{folder} already has {Phrase.List(present)}. Choose another folder, or replace them with --force.");
        }

        try
        {
            Directory.CreateDirectory(folder);
            foreach (var (name, lines) in files)
            {
                using var writer = new StreamWriter(Path.Combine(folder, name), append: false, new UTF8Encoding(false)) { NewLine = "\n" };
                foreach (var line in lines)
                {
                    writer.WriteLine(line);
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"The sample cannot be written to {Phrase.Quote(folder)}: {error.Message}");
        }
    }
}
