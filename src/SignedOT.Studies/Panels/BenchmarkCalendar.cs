using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>One matrix of a benchmark table.</summary>
/// <param name="Date">Meaningless where the table has no periods.</param>
/// <param name="Matrix">With its signs.</param>
/// <param name="IsSigned">Some cell is negative.</param>
internal sealed record Benchmark(LabelledPeriod Date, MatrixRef Matrix, bool IsSigned);

/// <summary>Gives each period and date of a panel its matrix, from a benchmark that has dates.</summary>
/// <param name="benchmarks">In calendar order. They need not be at dates of the panel.</param>
/// <param name="panel">The panel.</param>
/// <param name="interpolates">Mix the two matrices around a time, where the latest one would otherwise serve.</param>
internal sealed class BenchmarkCalendar(IReadOnlyList<Benchmark> benchmarks, Panel panel, bool interpolates)
{
    private readonly IReadOnlyList<double> _ends = panel.Timeline.Ends;

    public void Fill(NamedReference reference)
    {
        reference.ByPeriod.AddRange(Enumerable.Range(0, panel.Periods)
            .Select(period => At(interpolates ? (Start(period) + _ends[period + panel.FirstEnd]) / 2 : Start(period))));
        reference.ByDate.AddRange(panel.Levels ? _ends.Select(At) : []);
    }

    public void WarnOfHindsight(string file, Findings findings)
    {
        var early = panel.Timeline.Labels.Skip(panel.FirstEnd).Where((_, period) => Latest(Start(period)) < 0).ToList();
        if (early.Count > 0)
        {
            findings.Warning($"{file}: its first matrix, of {benchmarks[0].Date.Label}, also serves {Phrase.List(early, 3)}, though it was "
                + "not known by then. data.periods can leave those out.");
        }
    }

    // A change starts where the one before it ended, and the first one step before its own end.
    private double Start(int period) =>
        period + panel.FirstEnd is > 0 and var date ? _ends[date - 1] : panel.Levels ? _ends[0] : panel.Timeline.Start;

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
