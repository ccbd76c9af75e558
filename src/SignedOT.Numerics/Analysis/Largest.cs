using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>Keeps the values of largest magnitude in a stream, the first among equals. Zeros are never kept.</summary>
internal sealed class Largest(int count)
{
    private readonly PriorityQueue<int, (double Magnitude, int Earliness)> _kept = new();
    private double _floor;

    /// <summary>Offers values whose positions run on from <paramref name="start"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    public void Offer(ReadOnlySpan<double> values, int start)
    {
        var floor = _floor;
        for (var k = 0; k < values.Length; k++)
        {
            if (Math.Abs(values[k]) > floor)
            {
                floor = Keep(start + k, Math.Abs(values[k]));
            }
        }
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
            _kept.DequeueEnqueue(position, (magnitude, -position));
        }

        if (_kept.Count == count && _kept.TryPeek(out _, out var smallest))
        {
            _floor = smallest.Magnitude;
        }

        return _floor;
    }
}
