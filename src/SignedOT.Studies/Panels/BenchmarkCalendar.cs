using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>One matrix of a benchmark table.</summary>
/// <param name="Date">Meaningless where the table has no periods.</param>
/// <param name="Matrix">With its signs.</param>
/// <param name="IsSigned">Some cell is negative.</param>
internal sealed record Benchmark(LabelledPeriod Date, MatrixRef Matrix, bool IsSigned);

/// <summary>Gives each period and date of a panel its matrix, from a benchmark that has several.</summary>
/// <param name="benchmarks">In calendar order. They need not be at dates of the panel.</param>
/// <param name="panel">The panel.</param>
/// <param name="interpolates">Mix the two matrices around a time, where the latest one would otherwise serve.</param>
internal sealed class BenchmarkCalendar(IReadOnlyList<Benchmark> benchmarks, Panel panel, bool interpolates)
{
    public void Fill(NamedReference reference, string file, Findings findings)
    {
        var ends = panel.Timeline.Ends;
        var early = new List<string>();
        for (var period = 0; period < panel.Periods; period++)
        {
            var (date, label) = (period + panel.FirstEnd, panel.Timeline.Labels[period + panel.FirstEnd]);

            // A change starts where the one before it ended, and the first one step before its own end.
            var start = date > 0 ? ends[date - 1] : panel.Levels ? ends[0] : panel.Timeline.Start;
            reference.ByPeriod.Add(At(interpolates ? (start + ends[date]) / 2 : start));
            early.AddRange(Latest(start) < 0 ? [label] : []);
        }

        reference.ByDate.AddRange(panel.Levels ? ends.Select(At) : []);
        if (early.Count > 0)
        {
            findings.Warning($"{file}: its first matrix, of {benchmarks[0].Date.Label}, also serves {Phrase.List(early, 3)}, though it was "
                + "not known by then. data.periods can leave those out.");
        }
    }

    private int Latest(double time) => benchmarks.Count(benchmark => benchmark.Date.Period.Last <= time) - 1;

    private DatedBenchmark At(double time)
    {
        var latest = Latest(time);
        var dated = new DatedBenchmark { Matrix = benchmarks[Math.Max(0, latest)].Matrix };
        if (interpolates && latest >= 0 && latest + 1 < benchmarks.Count && benchmarks[latest].Date.Period.Last is var from && from < time)
        {
            var later = benchmarks[latest + 1];
            (dated.LaterMatrix, dated.LaterShare) = (later.Matrix, (time - from) / (later.Date.Period.Last - from));
        }

        return dated;
    }
}
