using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>Keeps the values of largest magnitude in a stream, the first among equals. Zeros are never kept.</summary>
internal sealed class Largest(int count)
{
    private readonly PriorityQueue<int, (double Magnitude, int Earliness)> _kept = new();
    private double _floor;

    /// <summary>No value of this magnitude or less would be kept now.</summary>
    public double Floor => _floor;

    /// <summary>Offers values whose positions run on from <paramref name="start"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    public void Offer(ReadOnlySpan<double> values, int start)
    {
        var floor = _floor;
        var vectors = Vectors.Whole(values);
        for (var group = 0; group <= vectors.Length; group++)
        {
            if (group < vectors.Length && !Vector.GreaterThanAny(Vector.Abs(vectors[group]), new Vector<double>(floor)))
            {
                continue;
            }

            for (var k = group * Vector<double>.Count; k < Math.Min(values.Length, (group + 1) * Vector<double>.Count); k++)
            {
                if (Math.Abs(values[k]) > floor)
                {
                    floor = Keep(start + k, Math.Abs(values[k]));
                }
            }
        }
    }

    /// <summary>The largest of several streams with different positions, largest first.</summary>
    public static List<(int Position, double Magnitude)> Merge(IEnumerable<Largest> streams, int count)
    {
        var all = new Largest(count);
        foreach (var stream in streams)
        {
            foreach (var (position, priority) in stream._kept.UnorderedItems)
            {
                if (priority.Magnitude >= all._floor)
                {
                    all.Keep(position, priority.Magnitude);
                }
            }
        }

        return all.ToList();
    }

    /// <summary>Largest first.</summary>
    public List<(int Position, double Magnitude)> ToList()
    {
        var kept = new List<(int Position, double Magnitude)>(_kept.Count);
        foreach (var (position, priority) in _kept.UnorderedItems)
        {
            kept.Add((position, priority.Magnitude));
        }

        kept.Sort((a, b) => a.Magnitude == b.Magnitude ? a.Position - b.Position : b.Magnitude.CompareTo(a.Magnitude));
        return kept;
    }

    private double Keep(int position, double magnitude)
    {
        if (_kept.Count < count)
        {
            _kept.Enqueue(position, (magnitude, -position));
        }
        else
        {
            _kept.EnqueueDequeue(position, (magnitude, -position));
        }

        if (_kept.Count == count && _kept.TryPeek(out _, out var smallest))
        {
            _floor = smallest.Magnitude;
        }

        return _floor;
    }
}
