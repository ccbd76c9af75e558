using System.Buffers.Binary;
using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;

namespace SignedOT.Computation.Analysis;

/// <summary>Works out one period's modes, entity statistics and structures.</summary>
internal static class PeriodRunner
{
    /// <summary>How many modes are kept to account for change points. Any other holds under 0.4% of the period's power.</summary>
    private const int TrackedModes = 256;

    public static PeriodAnalysis Run(PeriodTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var flows = task.Estimated is { } estimate
            ? PeriodFlows.Estimated(
                inputs, estimate.Solve, blobs.Read(SolvePotentials.Parser, estimate.Potentials), estimate.Epsilon, task.TwoSided, scratch)
            : PeriodFlows.Observed(inputs, task.Observed, task.TwoSided, scratch);
        var layout = new BandLayout(inputs.Modes(task.Basis, flows.Matrix.Rows, flows.Matrix.Columns), task.Bands);

        // In this order, whatever needs a matrix of its own has given it back before the spectrum takes one.
        var entities = EntityAnalysis.Of(flows);
        if (task.Capital is not null)
        {
            EntityAnalysis.AddDebtRank(entities, flows, inputs.Matrix(task.Capital), task.HasOutside, cancellation);
        }

        var reordered = ReorderedBandPower(task, flows.Cells, layout, cancellation);
        var spectrum = Spectrum.Of(layout, flows.Cells, scratch);
        var analysis = Modes(spectrum, task.Modes);
        analysis.Profile.ReorderedBandPower.AddRange(reordered);
        cancellation.ThrowIfCancellationRequested();

        AddStructures(analysis, task, flows, spectrum, inputs, cancellation);
        EntityAnalysis.AddEnergyShares(entities, spectrum, flows.Present);
        analysis.Entities.AddRange(entities);
        AddEntityShares(analysis, flows.Sums.SquareShares(flows.Present) ?? new double[flows.Present.Entities], spectrum.LargestScale);
        return analysis;
    }

    public static Mode ToMessage(this ModeTable table, int row, int column)
    {
        var (scale, multiplicity, band) = table.Describe(row, column);
        return new Mode { RowFrequency = row, ColumnFrequency = column, Scale = scale, Multiplicity = multiplicity, Band = band };
    }

    private static PeriodAnalysis Modes(Spectrum spectrum, int count)
    {
        var bands = spectrum.Bands();
        var power = bands.Power.Sum();
        if (!double.IsFinite(4 * (power + bands.Energy.Sum())))
        {
            throw new InvalidInputException("The flows are too large to square. Give the data in a larger unit, such as millions.");
        }

        var table = new ModeTable(spectrum.Layout);
        var (leading, entropy) = table.Summarise(spectrum, power, Math.Max(count, TrackedModes));
        var tracked = leading.Take(TrackedModes).ToArray();
        var analysis = new PeriodAnalysis
        {
            BandEnergy = { bands.Energy },
            Profile = new PeriodProfile
            {
                BandPower = { bands.Power },
                ModeRows = { tracked.Select(mode => mode.Row) },
                ModeColumns = { tracked.Select(mode => mode.Column) },
                ModeShares = { tracked.Select(mode => mode.Power / power) },
            },
        };
        foreach (var (row, column, modePower) in leading.Take(count))
        {
            var mode = table.ToMessage(row, column);
            var energy = mode.Scale * modePower / 2;
            analysis.Modes.Add(new LeadingMode { Mode = mode, Power = modePower, Share = modePower / power, Energy = energy });
        }

        if (entropy is not null)
        {
            analysis.SpectralEntropy = entropy.Value;
        }

        return analysis;
    }

    // It clears the flows' diagonal. The draws follow from the period's data, and not from its place in the panel.
    private static void AddStructures(
        PeriodAnalysis analysis, PeriodTask task, PeriodFlows flows, Spectrum spectrum, TaskInputs inputs, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var institutions = flows.Institutions(task.HasOutside);
        var structures = new Structures(flows.Matrix, spectrum, institutions, scratch);
        var period = BinaryPrimitives.ReadUInt64LittleEndian(flows.Period.Data.Span);
        var (core, correlations) = structures.FindCore(task.Permutations, Draws.For(task.Seed, period), cancellation);
        analysis.Core.AddRange(core);
        analysis.CoreFit = core.Length > 0 ? ToMessage(correlations) : null;
        foreach (var spec in task.Templates)
        {
            var template = ToTemplate(spec, inputs, institutions);
            analysis.Templates.Add(ToMessage(structures.Test(template, task.Permutations, Draws.For(task.Seed, period), cancellation)));
        }
    }

    private static List<double> ReorderedBandPower(PeriodTask task, Cells flows, BandLayout layout, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var power = new List<double>();
        var cells = task.Reorderings > 1 && flows.Formula is null ? NarrowCells.Packed(flows, scratch) : flows;
        for (var reordering = 0; reordering < task.Reorderings; reordering++)
        {
            cancellation.ThrowIfCancellationRequested();
            power.AddRange(Reordering.BandPower(cells, task.TwoSided, layout, Draws.For(task.Seed, (ulong)reordering)));
        }

        return power;
    }

    private static void AddEntityShares(PeriodAnalysis analysis, double[] powerShares, double largestScale)
    {
        var (profile, fine) = (analysis.Profile, new float[powerShares.Length]);
        var fineShare = analysis.BandEnergy.Sum() / (largestScale / 2) / profile.BandPower.Sum();
        foreach (var entity in analysis.Entities.Where(entity => entity.HasEnergyShare && double.IsFinite(fineShare)))
        {
            fine[entity.Entity] = (float)(entity.EnergyShare * fineShare);
        }

        profile.EntityShares.AddRange(powerShares.Select(share => (float)share));
        profile.EntityFineShares.AddRange(fine);
    }

    private static Template ToTemplate(TemplateSpec spec, TaskInputs inputs, Roster roster) => spec.ShapeCase switch
    {
        TemplateSpec.ShapeOneofCase.Core => new CoreTemplate([.. inputs.Matrix(spec.Core).Values.ToArray().Select(flag => flag != 0)]),
        TemplateSpec.ShapeOneofCase.Blocks => new BlockTemplate([.. inputs.Matrix(spec.Blocks).Values.ToArray().Select(b => (int)b)]),
        TemplateSpec.ShapeOneofCase.Matrix => new MatrixTemplate(inputs.Matrix(spec.Matrix), roster.FirstColumn),
        _ => throw new NotSupportedException("This version does not know that kind of template."),
    };

    private static TemplateFit ToMessage(TemplateCorrelations correlations) =>
        new() { Signed = ToMessage(correlations.Signed), Absolute = ToMessage(correlations.Absolute) };

    private static Correlation? ToMessage(TemplateCorrelation? correlation) =>
        correlation is null ? null : new() { Value = correlation.Value, PValue = correlation.PValue, Bands = { correlation.Bands } };
}
