using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>A stage whose radix is too large a prime for a butterfly, and is done as a convolution in O(p log p).</summary>
internal abstract unsafe class PrimeStage(int prime, int stride, Complex[] twiddles) : Stage(prime, stride)
{
    public sealed override void Run(Packets samples, int blocks, Packets work)
    {
        if (Lanes.AreWide)
        {
            Run<Wide>(samples, blocks, work);
        }
        else
        {
            Run<Portable>(samples, blocks, work);
        }
    }

    protected abstract void Transform(Packets samples, Packets work);

    [MethodImpl(Kernel.Loop)]
    private void Run<T>(Packets samples, int blocks, Packets work) where T : unmanaged, ILanes<T>
    {
        for (; blocks > 0; blocks--, samples += (Radix - 1) * Stride)
        {
            for (var butterfly = 0; butterfly < Stride; butterfly++, samples += 1)
            {
                Transform(samples, work);
                var x = samples.As<T>();
                for (var k = 1; k < Radix && twiddles.Length > 0; k++)
                {
                    x[k * Stride] = x[k * Stride].Times(in twiddles[(butterfly * (Radix - 1)) + k - 1]);
                }
            }
        }
    }
}

/// <summary>Rader: with g a primitive root, X[g⁻ᵐ] − x[0] is the cyclic convolution of x[gᵏ] with ω^(g⁻ᵏ).</summary>
internal sealed unsafe class RaderStage : PrimeStage
{
    private readonly Fft _fft;
    private readonly Complex[] _gains;
    private readonly int[] _places;

    public RaderStage(int prime, int stride, Complex[] twiddles) : base(prime, stride, twiddles)
    {
        var powers = Factorisation.PowersOfPrimitiveRoot(prime);
        var kernel = new Complex[prime - 1];
        _places = new int[kernel.Length];
        for (var k = 0; k < kernel.Length; k++)
        {
            kernel[k] = Fft.Root(powers[(kernel.Length - k) % kernel.Length], prime);
            _places[k] = powers[k] * stride;
        }

        _fft = new Fft([kernel.Length], convolves: true);
        _gains = _fft.Gains(kernel);
    }

    public override int WorkLength => _fft.Length;

    protected override void Transform(Packets samples, Packets work)
    {
        if (Lanes.AreWide)
        {
            Transform<Wide>(samples, work);
        }
        else
        {
            Transform<Portable>(samples, work);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Transform<T>(Packets samples, Packets work) where T : unmanaged, ILanes<T>
    {
        Packet<T>* x = samples.As<T>(), next = work.As<T>();
        Packet<T> first = *x, sum = first;
        foreach (var place in _places)
        {
            var sample = x[place];
            sum += sample;
            *next++ = sample;
        }

        // The convolution comes back reversed, which puts X[gᵏ] where x[gᵏ] was.
        *x = sum;
        _fft.Convolve(work, _gains);
        next = work.As<T>();
        foreach (var place in _places)
        {
            x[place] = first + *next++;
        }
    }
}

/// <summary>
/// Rader where p − 1 has a large factor itself. The sums x[gᵏ] + x[−gᵏ] meet only cosines and the differences only sines, which gives two
/// convolutions of half the length. Each is padded with zeros, and so splits again into its even and its odd frequencies. The four
/// parts are each half as long as the signal, and stay in a cache that Bluestein's one of twice its length would not.
/// </summary>
internal sealed unsafe class PaddedRaderStage : PrimeStage
{
    private readonly Fft _fft;
    private readonly Complex[][] _gains = new Complex[4][];
    private readonly Complex[] _turns;
    private readonly int[] _sources;
    private readonly int[] _targets;

    public PaddedRaderStage(int prime, int stride, Complex[] twiddles) : base(prime, stride, twiddles)
    {
        var powers = Factorisation.PowersOfPrimitiveRoot(prime);
        var half = powers.Length / 2;
        var length = Factorisation.PaddedLength(half);
        (_fft, _turns, _sources, _targets) = (new Fft([length], convolves: true), new Complex[length], new int[half], new int[half]);
        for (var k = 0; k < half; k++)
        {
            (_sources[k], _targets[k]) = (powers[k] * stride, powers[(powers.Length - k) % powers.Length] * stride);
        }

        Complex[][] kernels = [new Complex[length], new Complex[length], new Complex[length], new Complex[length]];
        for (var k = 0; k < length; k++)
        {
            _turns[k] = Fft.Root(k, 2 * length);
            Complex ahead = Root(k), behind = Root(k - length), even = (ahead + behind) / 2, odd = (ahead - behind) / 2;
            (kernels[0][k], kernels[1][k]) = (even.Real, odd.Real * _turns[k]);
            (kernels[2][k], kernels[3][k]) = (even.Imaginary, odd.Imaginary * _turns[k]);
        }

        for (var part = 0; part < kernels.Length; part++)
        {
            _gains[part] = _fft.Gains(kernels[part]);
        }

        Complex Root(int lag) => Math.Abs(lag) < half ? Fft.Root(powers[(powers.Length - lag) % powers.Length], prime) : 0;
    }

    public override int WorkLength => 4 * PartStride;

    // The spare packets keep the four parts out of each other's cache sets.
    private int PartStride => _fft.Length + 5;

    protected override void Transform(Packets samples, Packets work)
    {
        var first = work + (3 * PartStride) + _fft.Length;
        samples.Numbers(1).CopyTo(first.Numbers(1));
        if (Lanes.AreWide)
        {
            Split<Wide>(samples, work);
        }
        else
        {
            Split<Portable>(samples, work);
        }

        for (var part = 0; part < _gains.Length; part++)
        {
            var signal = work + (part * PartStride);
            (signal + _sources.Length).Numbers(_fft.Length - _sources.Length).Clear();
            _fft.Convolve(signal, _gains[part]);
        }

        if (Lanes.AreWide)
        {
            Join<Wide>(samples, work, first);
        }
        else
        {
            Join<Portable>(samples, work, first);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Split<T>(Packets samples, Packets work) where T : unmanaged, ILanes<T>
    {
        nint part = PartStride;
        Packet<T>* x = samples.As<T>(), end = x + (Radix * Stride), next = work.As<T>();
        var (total, sources, turns) = (*x, _sources, _turns);
        for (var k = 0; k < sources.Length; k++, next++)
        {
            Packet<T> here = x[sources[k]], opposite = end[-sources[k]];
            Packet<T> sum = here + opposite, difference = here - opposite;
            total += sum;
            next[0] = sum;
            next[part] = sum.Times(in turns[k]);
            next[2 * part] = difference;
            next[3 * part] = difference.Times(in turns[k]);
        }

        *x = total;
    }

    [MethodImpl(Kernel.Loop)]
    private void Join<T>(Packets samples, Packets work, Packets firstSample) where T : unmanaged, ILanes<T>
    {
        nint part = PartStride;
        Packet<T>* x = samples.As<T>(), end = x + (Radix * Stride);
        var (first, targets, turns) = (*firstSample.As<T>(), _targets, _turns);
        for (var m = 0; m < targets.Length; m++)
        {
            var result = work.As<T>() + (m == 0 ? 0 : turns.Length - m);
            var turn = new Complex(turns[m].Real, -turns[m].Imaginary);
            Packet<T> cosines = first + result[0] + result[part].Times(in turn), sines = result[2 * part] + result[3 * part].Times(in turn);
            x[targets[m]] = cosines.PlusI(sines);
            end[-targets[m]] = cosines.MinusI(sines);
        }
    }
}
