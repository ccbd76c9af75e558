using Google.Protobuf.Collections;
using SignedOT.Protocol;

namespace SignedOT.Studies.Panels;

/// <summary>Writes each period's data as a blob that depends on that period's own dates and on nothing else.</summary>
/// <param name="panel">Balanced.</param>
/// <param name="known">The known cells at each date, if any.</param>
/// <param name="sizes">With changes, the sizes of each side's entities at each date, if the study needs them.</param>
internal sealed class PeriodBlobs(Panel panel, SparseMatrix[]? known, double[][][]? sizes)
{
    public PeriodData Data(int period)
    {
        var data = Between(period, period + panel.FirstEnd);
        data.Start = !panel.Levels ? null : panel.IsSingleDate ? Nothing(data.End) : Totals(period, data.KnownCells);
        return data;
    }

    /// <summary>One date by itself, with every cell that is known at it.</summary>
    public PeriodData Date(int date) => Between(date, date);

    private static Totals Nothing(Totals shape) => new()
    {
        Rows = { new double[shape.Rows.Count] },
        Columns = { new double[shape.Columns.Count] },
        Known = { new double[shape.Known.Count] },
    };

    private PeriodData Between(int first, int last)
    {
        var (start, end) = (panel.Dates[first], panel.Dates[last]);
        var data = new PeriodData();
        AddAbsent(data.AbsentRows, start.HasRow, end.HasRow);
        AddAbsent(data.AbsentColumns, start.HasColumn, end.HasColumn);
        if (known is not null)
        {
            data.KnownCells.AddRange(known[last].Cells.Where(cell => KnownCells.Lists(known[first], cell)));
        }

        data.End = Totals(last, data.KnownCells);
        if (sizes is not null)
        {
            AddSizes(data.RowSizes, sizes[last][0], end.HasRow);
            AddSizes(data.ColumnSizes, sizes[last][^1], end.HasColumn);
        }

        return data;
    }

    private static void AddAbsent(RepeatedField<int> absent, bool[] atStart, bool[] atEnd)
    {
        for (var entity = Array.IndexOf(atEnd, false); entity >= 0; entity = Array.IndexOf(atEnd, false, entity + 1))
        {
            if (!atStart[entity])
            {
                absent.Add(entity);
            }
        }
    }

    // (outside) takes the mean size of those that are present.
    private void AddSizes(RepeatedField<double> field, double[] side, bool[] present)
    {
        field.AddRange(side.Select((size, entity) => present[entity] ? size : 0));
        if (panel.Sides.HasOutside)
        {
            field.Add(side.Where((_, entity) => present[entity]).DefaultIfEmpty().Average());
        }
    }

    private Totals Totals(int date, RepeatedField<int> knownCells)
    {
        var totals = new Totals();
        totals.Rows.AddSpan(panel.Dates[date].Out);
        totals.Columns.AddSpan(panel.Dates[date].In);
        if (known is not null)
        {
            totals.Known.AddRange(knownCells.Select(cell => KnownCells.ValueAt(known[date], cell)));
        }

        return totals;
    }
}
