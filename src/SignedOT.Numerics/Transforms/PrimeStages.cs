using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>A stage whose radix is too large a prime for a butterfly, and is done as a convolution in O(p log p).</summary>
internal abstract unsafe class PrimeStage(int prime, int stride, Complex[] twiddles) : Stage(prime, stride)
{
    [MethodImpl(Kernel.Loop)]
    public sealed override void Run(Packet* x, int blocks, Packet* work)
    {
        for (; blocks > 0; blocks--, x += (Radix - 1) * Stride)
        {
            for (var butterfly = 0; butterfly < Stride; butterfly++, x++)
            {
                Transform(x, work);
                for (var k = 1; k < Radix && twiddles.Length > 0; k++)
                {
                    x[k * Stride] = x[k * Stride].Times(in twiddles[(butterfly * (Radix - 1)) + k - 1]);
                }
            }
        }
    }

    protected abstract void Transform(Packet* x, Packet* work);
}

/// <summary>Rader: with g a primitive root, X[g⁻ᵐ] − x[0] is the cyclic convolution of x[gᵏ] with ω^(g⁻ᵏ).</summary>
internal sealed unsafe class RaderStage : PrimeStage
{
    private readonly Convolution _convolution;
    private readonly int[] _sources;
    private readonly int[] _targets;

    public RaderStage(int prime, int stride, Complex[] twiddles) : base(prime, stride, twiddles)
    {
        var powers = Factorisation.PowersOfPrimitiveRoot(prime);
        var kernel = new Complex[prime - 1];
        for (var k = 0; k < kernel.Length; k++)
        {
            kernel[k] = Fft.Root(powers[(kernel.Length - k) % kernel.Length], prime);
        }

        _convolution = new Convolution(kernel);
        _sources = new int[kernel.Length];
        _targets = new int[kernel.Length];
        for (var k = 0; k < kernel.Length; k++)
        {
            _sources[k] = powers[k] * stride;
            _targets[_convolution.Slot(k)] = powers[(kernel.Length - k) % kernel.Length] * stride;
        }
    }

    public override int WorkLength => _convolution.WorkLength;

    [MethodImpl(Kernel.Loop)]
    protected override void Transform(Packet* x, Packet* work)
    {
        var next = work;
        foreach (var source in _sources)
        {
            *next++ = x[source];
        }

        next = _convolution.Run(work, x, out var sum);
        x[0] += sum;
        foreach (var target in _targets)
        {
            x[target] = *next++;
        }
    }
}

/// <summary>Bluestein: with the chirp c[k] = exp(−iπk²/p), X[k] is c[k] times the convolution of c·x with the conjugate of c.</summary>
internal sealed unsafe class BluesteinStage : PrimeStage
{
    private readonly Convolution _convolution;
    private readonly Complex[] _chirp;
    private readonly int[] _slots;

    public BluesteinStage(int prime, int stride, Complex[] twiddles) : base(prime, stride, twiddles)
    {
        var kernel = new Complex[Factorisation.BluesteinLength(prime)];
        _chirp = new Complex[prime];
        for (var k = 0; k < prime; k++)
        {
            _chirp[k] = Fft.Root((long)k * k, 2 * prime);
            kernel[k] = kernel[(kernel.Length - k) % kernel.Length] = Complex.Conjugate(_chirp[k]);
        }

        _convolution = new Convolution(kernel);
        _slots = [.. Enumerable.Range(0, prime).Select(_convolution.Slot)];
    }

    public override int WorkLength => _convolution.WorkLength;

    [MethodImpl(Kernel.Loop)]
    protected override void Transform(Packet* x, Packet* work)
    {
        var chirp = _chirp;
        nint stride = Stride;
        for (var k = 0; k < chirp.Length; k++)
        {
            work[k] = x[k * stride].Times(in chirp[k]);
        }

        new Span<Packet>(work + chirp.Length, _convolution.Length - chirp.Length).Clear();
        Packet zero = default;
        var result = _convolution.Run(work, &zero, out _);
        for (var k = 0; k < chirp.Length; k++)
        {
            x[k * stride] = result[_slots[k]].Times(in chirp[k]);
        }
    }
}
