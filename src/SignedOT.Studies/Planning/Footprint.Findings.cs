using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

internal static partial class Footprint
{
    public static (long Bytes, double Seconds) Of(FindingsTask task, long rows, long columns)
    {
        // The draws read a bounded sample of the entities, so only the pass over the data grows with the panel.
        var drawn = task.Permutations * Math.Min(rows, 128) * Math.Min(columns, 128);
        if (task.Panel is not { Periods.Count: var periods })
        {
            return (BaseBytes + (3 * sizeof(double) * rows * columns), BaseSeconds + (1e-8 * ((rows * columns) + drawn)));
        }

        // Each period's totals at both ends as they are read, and its changes and sizes.
        var figures = periods * (rows + columns);
        return ((2 * BaseBytes) + (4 * sizeof(double) * figures), BaseSeconds + (1e-7 * (figures + drawn)));
    }
}
