using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Compiling;

/// <summary>Each entity's capital, external liabilities and shocks at the dates of a stress test, checked.</summary>
internal sealed class StressBooks(StressSettings settings, Panel panel, Findings findings)
{
    private readonly EntitySet _entities = panel.Sides.Rows;

    // A row of the entities file serves many dates, and is refused once.
    private readonly HashSet<(Role, int Entity, int Line)> _refused = [];

    /// <returns>For each date, the rows of <see cref="StressDate.Books"/>. They mean nothing after a problem.</returns>
    public List<double[]>? Read(EntityFacts facts, StudyTables tables, List<int> dates)
    {
        if (!facts.Has(Role.Capital))
        {
            if (tables.Entities is { } table && !table.Has(Role.Capital))
            {
                findings.Problem(settings.Place, $"stress needs a column 'capital' in {table.Source.Name}. If it has another header, "
                    + "name it with 'columns: {capital: HEADER}' under data.");
            }

            return null;
        }

        if (!facts.Has(Role.ExternalLiabilities) && settings.Models.Any(model => model.Spec.Kind == StressModelKind.Clearing))
        {
            findings.Note($"{tables.Entities!.Source.Name} has no column 'external_liabilities', so in clearing all of a defaulter's "
                + "shortfall falls on the other entities.");
        }

        var shocks = settings.Shocks.Where(shock => !shock.IsEach)
            .Select(shock => (shock.Share, Losses: Losses(tables[shock.Losses]))).ToList();
        return facts.Capital() is null ? null : dates.ConvertAll(date =>
        {
            var capital = Column(facts, Role.Capital, date);
            var losses = shocks.SelectMany(
                shock => capital.Select((own, entity) => own > 0 ? shock.Share * own ?? shock.Losses[entity] : 0));
            return (double[])[.. capital, .. Column(facts, Role.ExternalLiabilities, date), .. losses];
        });
    }

    /// <summary>Zero for those that take no part.</summary>
    private double[] Column(EntityFacts facts, Role role, int date)
    {
        var values = new double[panel.Sides.RowCount];
        foreach (var (entity, (value, place)) in (facts.Has(role) ? facts.At(role, date)?[0] ?? [] : []).Index())
        {
            if (!panel.Dates[date].HasRow[entity])
            {
                continue;
            }

            values[entity] = value >= 0 ? value : 0;
            if (value >= 0 || !_refused.Add((role, entity, place.Line)))
            {
                continue;
            }

            var (label, when) = (Phrase.Quote(_entities.Labels[entity]), facts.IsDated ? $" by {panel.Timeline.Labels[date]}" : "");
            if (role == Role.Capital)
            {
                findings.Problem(place, $"There is no capital for {label}{when}, which the stress test needs. Give it, or leave the entity "
                    + $"out with data.exclude{(facts.IsDated ? ", or the date with stress.periods" : "")}.");
            }
            else if (value < 0)
            {
                findings.Problem(place, $"The external liabilities of {label} are {Phrase.Number(value)}, and must be zero or more.");
            }
            else
            {
                findings.Repair($"{place.File}: blank external liabilities count as zero.");
            }
        }

        return values;
    }

    /// <summary>An entity that the table leaves out loses nothing.</summary>
    private double[] Losses(Table? table)
    {
        var (losses, origins) = (new double[panel.Sides.RowCount], new Dictionary<int, int>());
        if (table is null)
        {
            return losses;
        }

        var entities = _entities.Find(table.First);
        panel.Sides.CheckCoverage(
            table.File,
            table.First.Labels.Zip(entities, (label, entity) => (label, entity < 0 ? null : _entities.Labels[entity])),
            findings);
        MissingValues.Settle(table, table.Source.Missing, cell => entities[table.Id(table.First, cell)] >= 0, findings);
        for (var cell = 0; cell < table.Values.Length; cell++)
        {
            var (entity, loss) = (entities[table.Id(table.First, cell)], table.Values[cell]);
            if (entity < 0 || !double.IsFinite(loss))
            {
                continue;
            }

            losses[entity] = loss;
            if (!origins.TryAdd(entity, cell))
            {
                findings.Problem(table.PlaceOf(cell), $"{table.Describe(cell)} is also on line {table.PlaceOf(origins[entity]).Line}. A "
                    + "shock has one loss for each entity, which holds at every date. Remove one, or add them up.");
            }
            else if (loss < 0)
            {
                findings.Problem(
                    table.PlaceOf(cell),
                    $"The loss of {table.Describe(cell)} is {Phrase.Number(loss)}. Write a loss as a positive amount.");
            }
        }

        return losses;
    }
}
