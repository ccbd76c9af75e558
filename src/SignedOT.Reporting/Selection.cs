using System.Globalization;
using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>An export's filters, as positions in the plan.</summary>
internal sealed class Selection
{
    // Wide enough for a value copied from the summary, which rounds to four digits.
    private const double EpsilonTolerance = 5e-3;

    private const int ChoicesShown = 24;

    private readonly List<InputProblem> _problems = [];

    /// <exception cref="InvalidInputException">A filter matches nothing.</exception>
    public Selection(Plan plan, ExportOptions options)
    {
        if (options.Levels && !plan.Levels)
        {
            _problems.Add(new InputProblem
            {
                Message = "--levels needs a study of levels, and this one has 'values: changes', which do not tell how much is owed. "
                    + "Give each date's totals with 'values: levels', or leave --levels out.",
            });
        }

        // The first date ends no period, and can be named only where levels are written.
        var start = plan.DateCount() - plan.Periods.Count == 1 && options.WritesDates(plan) ? 1 : 0;
        List<string> labels = [.. Enumerable.Repeat(0, start).Select(plan.DateLabel), .. plan.Periods.Select(period => period.Label)];
        var kept = Keep("period", options.Periods, labels, wanted => PeriodRange(labels, wanted));
        Periods = [.. kept.Select(position => position - start).Where(period => period >= 0)];
        Dates = options.WritesDates(plan) ? kept : [];
        Generators = Keep("generator", options.Generators, [.. plan.Generators.Select(generator => generator.Name)]);
        References = Keep("reference", options.References, [.. plan.References.Select(reference => reference.Name)]);
        Epsilons = KeepEpsilons(options.Epsilons, [.. plan.Settings.Epsilons]);
        if (options.Band is { } band)
        {
            Band = Keep("band", [band], plan.BandNames()).FirstOrDefault();
        }

        if (_problems.Count > 0)
        {
            throw new InvalidInputException(_problems);
        }
    }

    /// <summary>Ascending, like the others.</summary>
    public int[] Periods { get; }

    /// <summary>Those whose labels the filter names. Empty unless the export has tables by date.</summary>
    public int[] Dates { get; }

    public int[] Generators { get; }

    public int[] References { get; }

    public int[] Epsilons { get; }

    /// <summary>A position in <see cref="BandLayout"/>'s order.</summary>
    public int? Band { get; }

    public long Solves => (long)Periods.Length * Generators.Length * References.Length * Epsilons.Length;

    /// <summary>A filter passes a task that has no position on its axis.</summary>
    public bool Keeps(TaskLabel label) =>
        (!label.HasPeriod || KeepsPeriod(label.Period))
        && (!label.HasDate || Array.BinarySearch(Dates, label.Date) >= 0)
        && (!label.HasGenerator || Array.BinarySearch(Generators, label.Generator) >= 0)
        && (!label.HasReference || Array.BinarySearch(References, label.Reference) >= 0)
        && (!label.HasEpsilon || Array.BinarySearch(Epsilons, label.Epsilon) >= 0);

    public bool KeepsPeriod(int period) => Array.BinarySearch(Periods, period) >= 0;

    private static IEnumerable<int> PeriodRange(List<string> periods, string text)
    {
        if (text.Split("..") is not [var from, var to])
        {
            return [];
        }

        var (first, last) = (from == "" ? 0 : periods.IndexOf(from), to == "" ? periods.Count - 1 : periods.IndexOf(to));
        return first >= 0 && last >= first ? Enumerable.Range(first, last - first + 1) : [];
    }

    private int[] Keep(string filter, IReadOnlyList<string> wanted, List<string> choices, Func<string, IEnumerable<int>>? otherwise = null)
    {
        var kept = new HashSet<int>(wanted.Count == 0 ? Enumerable.Range(0, choices.Count) : []);
        foreach (var text in wanted)
        {
            int[] matches = choices.IndexOf(text) is >= 0 and var position ? [position] : [.. otherwise?.Invoke(text) ?? []];
            kept.UnionWith(matches);
            if (matches.Length == 0)
            {
                Refuse(filter, text, choices);
            }
        }

        return [.. kept.Order()];
    }

    private int[] KeepEpsilons(IReadOnlyList<double> wanted, double[] grid)
    {
        var all = Enumerable.Range(0, grid.Length);
        return wanted.Count == 0 ? [.. all] : [.. wanted.Select(Nearest).Distinct().Order()];

        int Nearest(double epsilon)
        {
            var nearest = all.MinBy(k => Math.Abs(grid[k] - epsilon));
            if (!(Math.Abs(grid[nearest] - epsilon) <= EpsilonTolerance * grid[nearest]))
            {
                Refuse("epsilon", epsilon.ToString(CultureInfo.InvariantCulture), [.. grid.Select(value => $"{value:G4}")]);
            }

            return nearest;
        }
    }

    private void Refuse(string filter, string value, List<string> choices)
    {
        var shown = choices.Count <= ChoicesShown + 1
            ? string.Join(", ", choices)
            : $"{string.Join(", ", choices.Take(ChoicesShown / 2))}, ... {string.Join(", ", choices.TakeLast(ChoicesShown / 2))}";
        _problems.Add(new InputProblem { Message = $"--{filter} '{value}' matches nothing in this study. Choose from: {shown}." });
    }
}
