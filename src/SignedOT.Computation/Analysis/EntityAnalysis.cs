using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Protocol;

namespace SignedOT.Computation.Analysis;

/// <summary>Each entity's flows and risk.</summary>
internal static class EntityAnalysis
{
    /// <summary>The statistics of any solve, at an epsilon as typed, as the workers give them for the analysed ones. Thread-safe.</summary>
    public static IReadOnlyList<EntityStatistics> Of(
        TaskInputs inputs, Plan plan, int period, SolveTask task, SolvePotentials potentials, double epsilon,
        CancellationToken cancellation = default)
    {
        using var scratch = new Scratch();
        var flows = PeriodFlows.Estimated(inputs, task, potentials, epsilon, plan.TwoSided, scratch);
        var layout = inputs.Bands(task.Settings, task.Period.Rows, task.Period.Columns);
        var entities = Of(flows);
        if (plan.Analysis?.CapitalAt(period) is { } capital)
        {
            AddDebtRank(entities, flows, inputs.Matrix(capital), plan.HasOutside, cancellation);
        }

        AddEnergyShares(entities, Spectrum.Of(layout, flows.Cells, scratch), flows.Present);
        return entities;
    }

    public static EntityStatistics[] Of(PeriodFlows flows)
    {
        var (roster, sums) = (flows.Present, flows.Sums);
        return Array.ConvertAll(roster.Members, entity =>
        {
            var statistics = new EntityStatistics { Entity = entity };
            if (roster.IsRow(entity))
            {
                (statistics.GrossOut, statistics.NetOut) = (sums.Rows.Gross[entity], sums.Rows.Net[entity]);
                SetIfFinite(sums.Rows.Concentration(entity), value => statistics.ConcentrationOut = value);
                SetIfFinite(flows.Potentials?.Rows[entity], value => statistics.PotentialOut = value);
            }

            if (roster.IsColumn(entity))
            {
                var column = entity - roster.FirstColumn;
                (statistics.GrossIn, statistics.NetIn) = (sums.Columns.Gross[column], sums.Columns.Net[column]);
                SetIfFinite(sums.Columns.Concentration(column), value => statistics.ConcentrationIn = value);
                SetIfFinite(flows.Potentials?.Columns[column], value => statistics.PotentialIn = value);
            }

            return statistics;
        });
    }

    /// <summary>Spoils the spectrum.</summary>
    public static void AddEnergyShares(EntityStatistics[] entities, Spectrum spectrum, Roster roster)
    {
        var shares = spectrum.EnergyShares(roster, last: true);
        foreach (var statistics in entities)
        {
            SetIfFinite(shares?[statistics.Entity], value => statistics.EnergyShare = value);
        }
    }

    public static void AddDebtRank(
        EntityStatistics[] entities, PeriodFlows flows, Matrix capital, bool hasOutside, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var institutions = flows.Institutions(hasOutside);
        var exposures = scratch.Matrix(flows.Matrix.Rows, flows.Matrix.Columns);
        flows.WriteEndLevels(exposures);
        institutions.KeepCells(exposures);
        var ranks = DebtRank.Of(exposures, capital.Values, cancellation);
        foreach (var statistics in entities.Where(statistics => institutions.Has(statistics.Entity)))
        {
            SetIfFinite(ranks[statistics.Entity], value => statistics.DebtRank = value);
        }
    }

    private static void SetIfFinite(double? value, Action<double> set)
    {
        if (value is { } number && double.IsFinite(number))
        {
            set(number);
        }
    }
}
