using SignedOT.Numerics.Couplings;

namespace SignedOT.Numerics.Analysis;

/// <summary>A Pearson correlation with a template, each band's part of it, and its permutation p-value.</summary>
internal sealed record TemplateCorrelation(double Value, double[] Bands, double PValue);

/// <summary>A template's correlations with F and with |F|. Each is null where one of its two matrices is constant.</summary>
internal readonly record struct TemplateCorrelations(TemplateCorrelation? Signed, TemplateCorrelation? Absolute);

/// <summary>Compares one period's flows with templates, over the cells between two different members of a roster.</summary>
internal sealed class Structures
{
    private readonly Matrix _flows;
    private readonly Cells _magnitudes;
    private readonly Roster _roster;
    private readonly FlowSums _sums;
    private readonly Flow[] _strongest;
    private readonly (Spectrum Spectrum, double? Norm) _signed;
    private readonly (Spectrum Spectrum, double? Norm) _absolute;

    /// <param name="flows">Its other cells are set to zero.</param>
    /// <param name="spectrum">The spectrum of <paramref name="flows"/>.</param>
    /// <param name="roster">Who takes part.</param>
    /// <param name="scratch">Must outlive this object.</param>
    public Structures(Matrix flows, Spectrum spectrum, Roster roster, Scratch scratch)
    {
        (_flows, _roster) = (flows, roster);
        var signed = KeepCells(spectrum, scratch);
        _sums = FlowSums.Of(flows);
        _strongest = StrongestFlows.Of(flows, _sums, roster);

        var cells = NarrowCells.Packed(NarrowCells.Of(flows, _sums.Occupied), scratch);
        _magnitudes = new NarrowCells(flows.Rows, flows.Columns, cells.Occupied, (row, values) =>
            Vectors.Rectify(values, cells.OccupiedRow(row, values), positive: true, negative: true));

        // Where the cells were copied, keeping all of their modes as well would take more memory than a full matrix needs.
        var packed = NarrowCells.AreFew(cells.Occupied.Length, flows.Columns);
        var absolute = Spectrum.Of(spectrum.Layout, _magnitudes, scratch, readOften: !packed);
        var squares = _sums.Rows.Squares.Sum();
        _signed = (signed, CentredNorm(squares, _sums.Rows.Net.Sum() / roster.Cells));
        _absolute = (absolute, CentredNorm(squares, _sums.Rows.Gross.Sum() / roster.Cells));

        double? CentredNorm(double sumOfSquares, double mean) => Norm(sumOfSquares - (roster.Cells * mean * mean), mean);
    }

    /// <summary>The best core, largest entity first, and its correlations. It is empty where no core fits better than none.</summary>
    public (int[] Core, TemplateCorrelations Correlations) FindCore(int permutations, Draws draws, CancellationToken cancellation)
    {
        var core = _absolute.Norm is null ? [] : BestCore();
        if (core.Length == 0)
        {
            return (core, default);
        }

        var inCore = new bool[_roster.Entities];
        foreach (var entity in core)
        {
            inCore[entity] = true;
        }

        return (core, Correlate(new CoreTemplate(inCore), _ => CoreTest.PValues(_strongest, _roster, permutations, draws, cancellation)));
    }

    /// <summary>The correlations with a template that was not chosen by looking at these flows.</summary>
    public TemplateCorrelations Test(Template template, int permutations, Draws draws, CancellationToken cancellation) =>
        Correlate(template, mean => RelabellingTest.PValues(_strongest, template, mean, _roster, permutations, draws, cancellation));

    // Fitted to |F| itself, the core is often one or two giants. The root gives the others a say.
    private int[] BestCore()
    {
        var roots = FlowSums.Of(new NarrowCells(_flows.Rows, _flows.Columns, _magnitudes.Occupied, (row, values) =>
        {
            _magnitudes.CopyOccupied(row, values);
            Vectors.Raise(values, 0.5);
        }));
        var search = new CoreSearch(_roster, _roster.ByEntity(roots.Rows.Gross, roots.Columns.Gross));
        var gross = _roster.ByEntity(_sums.Rows.Gross, _sums.Columns.Gross);
        return [.. search.Core.OrderByDescending(entity => gross[entity])];
    }

    private TemplateCorrelations Correlate(Template template, Func<double, (double Signed, double Absolute)> pValuesAboutMean)
    {
        if (_signed.Norm is null)
        {
            return default;
        }

        using var scratch = new Scratch();
        var centred = template.Centre(_roster, _signed.Spectrum.Layout, scratch);
        if (Norm(centred.Squares, centred.Mean) is not { } templateNorm)
        {
            return default;
        }

        var pValues = pValuesAboutMean(centred.Mean);
        return new TemplateCorrelations(With(_signed, pValues.Signed), With(_absolute, pValues.Absolute));

        // The centred template sums to zero, so the flows need no centring, and the basis is orthonormal, so the bands add up.
        TemplateCorrelation? With((Spectrum Spectrum, double? Norm) flows, double pValue)
        {
            if (flows.Norm is not { } norm)
            {
                return null;
            }

            var bands = Array.ConvertAll(flows.Spectrum.Overlap(centred.Spectrum), overlap => overlap / norm / templateNorm);
            return new TemplateCorrelation(Math.Clamp(bands.Sum(), -1, 1), bands, pValue);
        }
    }

    /// <summary>The root of a centred sum of squares, or null where it is only rounding about the mean.</summary>
    private double? Norm(double centredSquares, double mean) =>
        double.IsNormal(centredSquares) && centredSquares > 1e-11 * _roster.Cells * mean * mean ? Math.Sqrt(centredSquares) : null;

    /// <summary>Clears the cells that do not count, and returns the spectrum of the rest.</summary>
    private Spectrum KeepCells(Spectrum spectrum, Scratch scratch)
    {
        var selfFlows = !_roster.TwoSided && _roster.Members.Any(entity => _flows[entity, entity] != 0);
        var removed = new List<OuterProduct>();
        for (var entity = 0; entity < _roster.Entities; entity++)
        {
            if (!_roster.Has(entity) && !selfFlows)
            {
                Remove(entity, removed);
            }
        }

        _roster.KeepCells(_flows);
        return selfFlows ? Spectrum.Of(spectrum.Layout, _flows, scratch) : spectrum.Plus([.. removed]);
    }

    // Of those that take no part only (outside) has flows, and taking away one row and column is much cheaper than a transform.
    private void Remove(int entity, List<OuterProduct> products)
    {
        if (_roster.IsRow(entity) && Vectors.LargestMagnitude(_flows.Row(entity)) > 0)
        {
            products.Add(new(MinusOneAt(entity), _flows.Row(entity).ToArray()));
            _flows.Row(entity).Clear();
        }

        if (_roster.IsColumn(entity))
        {
            var column = entity - _roster.FirstColumn;
            var cells = new double[_flows.Rows];
            for (var row = 0; row < cells.Length; row++)
            {
                (cells[row], _flows[row, column]) = (_flows[row, column], 0);
            }

            if (Vectors.LargestMagnitude(cells) > 0)
            {
                products.Add(new(cells, MinusOneAt(column)));
            }
        }

        static double[] MinusOneAt(int index) => [.. new double[index], -1];
    }
}
