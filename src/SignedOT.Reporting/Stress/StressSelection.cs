using System.Globalization;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Reporting.Stress;

/// <summary>A shock, with the entity that is failed if it fails each.</summary>
internal sealed record Scenario(NamedStressShock Shock, int? Failed);

/// <summary>The draws and the scenarios that an export asks for.</summary>
internal sealed class StressSelection
{
    /// <exception cref="InvalidInputException">The study does not have one of them.</exception>
    public StressSelection(Plan plan, ExportOptions options, Selection selection)
    {
        if (options.Rounds.Count > 0 && plan.Stress is null)
        {
            throw new InvalidInputException("--rounds follows a scenario of a stress test, and this study has none. Add 'stress:' to it.");
        }

        if (options.Draws.Count > 0 && plan.Stress?.Draws is null or 0)
        {
            throw new InvalidInputException("--draw writes a network drawn for a stress test, and this study has none. Set stress.draws.");
        }

        Draws = [.. options.Draws.SelectMany(text => Numbers(text, plan.Stress!.Draws)).Distinct().Order()];
        Scenarios = [.. options.Rounds.SelectMany(name => Named(name, plan)).Distinct()];
        if (Draws.Length + Scenarios.Count > 0)
        {
            RefuseUntested(plan, selection, Draws.Length > 0 ? "--draw" : "--rounds");
        }
    }

    /// <summary>From 0, ascending.</summary>
    public int[] Draws { get; }

    public IReadOnlyList<Scenario> Scenarios { get; }

    private static void RefuseUntested(Plan plan, Selection selection, string flag)
    {
        var dates = plan.Stress.Dates.Select(date => date.Date).ToList();
        var (filter, tested) =
            !dates.Intersect(selection.Dates).Any() ? ("--period", dates.Select(plan.DateLabel))
            : !plan.Stress.References.Intersect(selection.References).Any()
                ? ("--reference", plan.Stress.References.Select(reference => plan.References[reference].Name))
            : (null, []);
        if (filter is not null)
        {
            throw new InvalidInputException(
                $"{flag} would write nothing: {filter} leaves out all that the stress test covers, which is {Phrase.Labels(tested)}.");
        }
    }

    private static IEnumerable<int> Numbers(string text, int draws)
    {
        var ends = text.Split("..");
        var (first, last) = (Number(ends[0], 1), Number(ends[^1], draws));
        return text != "" && ends.Length <= 2 && first >= 1 && first <= last && last <= draws
            ? Enumerable.Range(first - 1, last - first + 1)
            : throw new InvalidInputException(
                $"--draw takes a number from 1 to {draws}, or a range such as 1..{draws}, not {Phrase.Quote(text)}.");

        static int Number(string end, int open) =>
            end == "" ? open : int.TryParse(end, CultureInfo.InvariantCulture, out var number) ? number : 0;
    }

    private static List<Scenario> Named(string name, Plan plan)
    {
        var shocks = plan.Stress.Shocks.ToLookup(shock => shock.Spec.HasRow);
        var entities = plan.RowLabels.SkipLast(plan.HasOutside ? 1 : 0).ToList();
        var failed = entities.FindIndex(label => Label.Key(label) == Label.Key(name));
        List<Scenario> scenarios =
        [
            .. shocks[true].Where(shock => shock.Name == name).Select(shock => new Scenario(shock, null)),
            .. shocks[false].Where(_ => failed >= 0).Select(shock => new Scenario(shock, failed)),
        ];
        string?[] choices =
        [
            shocks[false].Any() ? $"an entity to fail ({Phrase.Labels(entities, 3)})" : null,
            shocks[true].Any() ? $"a shock ({Phrase.Labels(shocks[true].Select(shock => shock.Name))})" : null,
        ];
        return scenarios.Count > 0 ? scenarios : throw new InvalidInputException(
            $"--rounds {Phrase.Quote(name)} matches nothing in this study. Name {Phrase.Either(choices.OfType<string>())}.");
    }
}
