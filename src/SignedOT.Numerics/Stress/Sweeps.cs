using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Stress;

/// <summary>
/// Raises the debtors' distress from zero to its least fixed point by Gauss–Seidel sweeps, with a scenario in each lane. It passes on
/// steps and not levels: they are sums of positive terms, so they keep their precision however small they become.
/// </summary>
internal sealed unsafe class Sweeps
{
    // A small step proves nothing near the critical point. But where the response is concave, and after k sweeps no step is more than
    // η/k of its debtor's distress, what is left to come is at most η/(1 − η) of that distress.
    private const double Tolerance = 1e-12;

    // Far below the rounding of the distress. Dropping such steps keeps settled debtors from holding back a leap.
    private const double Negligible = 1e-20;

    private const int SweepsPerLeap = 4;

    private static int Width
    {
        [MethodImpl(Kernel.Inline)]
        get => Claims.Scenarios / Vector<double>.Count;
    }

    private static int TileVectors
    {
        [MethodImpl(Kernel.Inline)]
        get => Claims.Tile * Width;
    }

    private readonly Claims _claims;
    private readonly Response[] _responses;
    private readonly double _worst;
    private readonly int _vectors;
    private readonly bool[] _live;
    private readonly bool[] _spentTiles;

    // For each debtor: its distress and the loss on its claims, the last step of each, and the step of distress before that one.
    private readonly Vector<double>* _distress;
    private readonly Vector<double>* _loss;
    private readonly Vector<double>* _step;
    private readonly Vector<double>* _lossStep;
    private readonly Vector<double>* _earlierStep;

    // For each lane: the sweeps so far, with those that were leapt over, and a number that is positive until it has settled.
    private readonly Vector<double>[] _count = new Vector<double>[Width];
    private readonly Vector<double>[] _unrest = new Vector<double>[Width];

    // Every bit set in the lanes that take this sweep. A settled one stands still, so no result depends on its neighbours.
    private readonly Vector<double>[] _moving = new Vector<double>[Width];

    public Sweeps(Claims claims, Response[] responses, double worst, Scratch scratch)
    {
        var tiles = Claims.TilesFor(responses.Length);
        (_claims, _worst, _vectors) = (claims, worst, tiles * TileVectors);
        _responses = [.. responses, .. Enumerable.Repeat(Response.None, (tiles * Claims.Tile) - responses.Length)];
        (_live, _spentTiles) = (new bool[_responses.Length], new bool[tiles]);
        _distress = scratch.Pointer<Vector<double>>(5 * _vectors);
        _loss = _distress + _vectors;
        _step = _loss + _vectors;
        _lossStep = _step + _vectors;
        _earlierStep = _lossStep + _vectors;
    }

    public ref double Distress(int debtor, int lane) => ref ((double*)_distress)[(debtor * Claims.Scenarios) + lane];

    public bool HasSettled(int lane) => !(_unrest[lane / Vector<double>.Count][lane % Vector<double>.Count] > 0);

    /// <summary>Starts again, with one debtor failed in each lane, or none. Spare lanes repeat the last scenario.</summary>
    public void Start(ReadOnlySpan<int> failed)
    {
        new Span<Vector<double>>(_distress, 5 * _vectors).Clear();
        for (var lane = 0; lane < Claims.Scenarios && !failed.IsEmpty; lane++)
        {
            Distress(failed[Math.Min(lane, failed.Length - 1)], lane) = _worst;
        }

        WriteLosses((double*)_loss, _spentTiles.Length);
        Array.Clear(_live);
        Array.Clear(_spentTiles);
        Array.Clear(_count);
        Array.Fill(_unrest, Vector<double>.One);
    }

    /// <summary>Sweeps until every lane has settled, or <paramref name="most"/> times.</summary>
    public void Run(long most, CancellationToken cancellation)
    {
        for (var sweep = 1L; ; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            var leaps = sweep % SweepsPerLeap == 0;
            if (leaps)
            {
                new Span<Vector<double>>(_step, _vectors).CopyTo(new Span<Vector<double>>(_earlierStep, _vectors));
            }

            if (!Sweep() || sweep >= most)
            {
                return;
            }

            for (var part = 0; leaps && part < Width; part++)
            {
                Leap(part);
            }
        }
    }

    /// <summary>losses = X·distress, for the first tiles. No sweep may follow without a new start.</summary>
    [MethodImpl(Kernel.Loop)]
    public void WriteLosses(double* losses, int tiles)
    {
        for (var debtor = 0; debtor < _live.Length; debtor++)
        {
            _live[debtor] = Vectors.Sum(new ReadOnlySpan<double>(_distress + (debtor * Width), Claims.Scenarios)) > 0;
        }

        for (var tile = 0; tile < tiles; tile++)
        {
            _claims.Multiply(tile, _distress, _live, losses + (tile * Claims.Tile * Claims.Scenarios));
        }
    }

    /// <returns>Whether any lane has yet to settle.</returns>
    [MethodImpl(Kernel.Loop)]
    private bool Sweep()
    {
        for (var part = 0; part < Width; part++)
        {
            _moving[part] = Vector.AsVectorDouble(Vector.GreaterThan(_unrest[part], Vector<double>.Zero));
            (_count[part], _unrest[part]) = (_count[part] + Vector<double>.One, Vector<double>.Zero);
        }

        for (var tile = 0; tile < _spentTiles.Length; tile++)
        {
            if (!_spentTiles[tile])
            {
                _claims.Multiply(tile, _step, _live, _lossStep + (tile * TileVectors));
                _spentTiles[tile] = !Absorb(tile);
            }
        }

        return Array.Exists(_unrest, unrest => Vector.GreaterThanAny(unrest, Vector<double>.Zero));
    }

    /// <returns>Whether any of the tile's debtors had distress left to gain.</returns>
    [MethodImpl(Kernel.Loop)]
    private bool Absorb(int tile)
    {
        Vector<double> worst = new(_worst), zero = Vector<double>.Zero, rooms = zero;
        for (var debtor = tile * Claims.Tile; debtor < (tile + 1) * Claims.Tile; debtor++)
        {
            var response = _responses[debtor];
            Vector<double> threshold = new(response.Threshold), start = new(response.Base), slope = new(response.Slope), steps = zero;
            for (int part = 0, k = debtor * Width; part < Width; part++, k++)
            {
                Vector<double> distress = _distress[k], loss = _loss[k] + _lossStep[k], room = worst - distress;
                var first = Vector.ConditionalSelect(Vector.GreaterThan(loss, threshold), start + (slope * loss), zero);
                var step = Vector.ConditionalSelect(Vector.GreaterThan(distress, zero), slope * _lossStep[k], first);
                step = Vector.MinNative(step, room);
                step = Vector.ConditionalSelect(Vector.GreaterThan(step, Negligible * distress), step & _moving[part], zero);
                distress += step;
                (_loss[k], _step[k], _distress[k]) = (loss, step, distress);
                _unrest[part] = Vector.MaxNative(_unrest[part], (_count[part] * step) - (Tolerance * distress));
                (steps, rooms) = (steps + step, rooms + room);
            }

            _live[debtor] = steps != zero;
        }

        return rooms != zero;
    }

    // While no debtor starts or stops responding, the sweeps are affine, so the last one can be stretched. The leap goes as far as
    // leaves every step positive and every distress within its limit, and so never passes the fixed point. Steps that shrink at one
    // rate, however slowly, are summed at once.
    [MethodImpl(Kernel.Loop)]
    private void Leap(int part)
    {
        Vector<double> worst = new(_worst), zero = Vector<double>.Zero, far = new(double.MaxValue), length = far;
        for (var k = part; k < _vectors && length != zero; k += Width)
        {
            Vector<double> step = _step[k], fall = _earlierStep[k] - step;
            var room = Vector.ConditionalSelect(Vector.GreaterThan(_distress[k], step), worst - _distress[k], zero);
            length = Vector.MinNative(length, Vector.ConditionalSelect(Vector.GreaterThan(fall, zero), step / fall, far));
            length = Vector.MinNative(length, Vector.ConditionalSelect(Vector.GreaterThan(step, zero), room / step, far));
        }

        length = Vector.ConditionalSelect(Vector.LessThan(length, far) & Vector.GreaterThan(_unrest[part], zero), length, zero);
        if (length == zero)
        {
            return;
        }

        _count[part] += length;
        for (var k = part; k < _vectors; k += Width)
        {
            _distress[k] = Vector.MinNative(_distress[k] + (length * _step[k]), worst);
            _loss[k] += length * _lossStep[k];
            _step[k] = Vector.MaxNative(_step[k] + (length * (_step[k] - _earlierStep[k])), zero);
        }
    }
}
