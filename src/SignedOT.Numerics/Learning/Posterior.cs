using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Learning;

/// <summary>
/// What is believed of the correction exp(u): u = s·bend(t), with t = cos θ·a + sin θ·(b + bᵀ)/√2, where a and b have independent normal
/// cells, standard beforehand. θ ties a pair's two directions. The bend gives u a long upper tail: most pairs deal little, and a few
/// deal far more than their sizes suggest.
/// </summary>
internal sealed class Posterior(int rows, int columns, bool oneSided)
{
    private const double Skew = 0.4, Tails = 0.2;
    private const double FirstScale = 2, ScaleUnit = 0.3, FirstLogSpread = -0.3;
    private const double FirstAngle = 1, AngleUnit = 0.2;

    // Far beyond any real contrast, and short of what would cost the fit its precision.
    private const double Largest = 25;

    private readonly int _cells = rows * columns;

    /// <summary>The cells of a, then those of b.</summary>
    private int Latents => (oneSided ? 2 : 1) * _cells;

    /// <summary>The latent cells' means, their log-deviations, and then the two numbers behind s and θ. All start at zero.</summary>
    public double[] Values => field ??= new double[(2 * Latents) + Shared];

    /// <summary>How many of the last <see cref="Values"/> hold for all cells.</summary>
    public static int Shared => 2;

    private double Scale => FirstScale * Math.Exp(ScaleUnit * Values[^2]);

    private (double Sin, double Cos) Angle => oneSided ? Math.SinCos(FirstAngle + (AngleUnit * Values[^1])) : (0, 1);

    /// <summary>Standard normal numbers for one draw.</summary>
    public double[] Noise(Draws draws)
    {
        var noise = new double[Latents];
        for (var k = 0; k < noise.Length; k += 2)
        {
            var (radius, (sin, cos)) = (Math.Sqrt(-2 * Math.Log(Uniform())), double.SinCosPi(2 * Uniform()));
            (noise[k], noise[k + 1]) = (radius * sin, radius * cos);
        }

        return noise;

        double Uniform() => (draws.Below(int.MaxValue) + 0.5) / int.MaxValue;
    }

    /// <summary>The factors exp(u) that some noise gives, row by row.</summary>
    [MethodImpl(Kernel.Loop)]
    public double[] Factors(double[] noise)
    {
        var (factors, scale) = (Mixed(Latent(Deviations(noise)), Angle), Scale);
        foreach (ref var t in Vectors.Writable(factors))
        {
            var root = Vector.SquareRoot(Vector<double>.One + (t * t));
            var u = scale * (t + ((new Vector<double>(Skew) + (Tails * t)) * (root - Vector<double>.One)));
            t = Vector.Exp(Vector.ClampNative(u, new(-Largest), new(Largest)));
        }

        return factors;
    }

    /// <summary>From a derivative by the u of a draw, adds that by <see cref="Values"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    public void AddThroughDraw(double[] noise, ReadOnlySpan<double> byLog, Span<double> gradient)
    {
        var (deviations, scale, (sin, cos)) = (Deviations(noise), Scale, Angle);
        var latent = Latent(deviations);
        var (byMixed, byScale) = (Mixed(latent, (sin, cos)), 0.0);
        for (var cell = 0; cell < _cells; cell++)
        {
            var t = byMixed[cell];
            var (root, lean) = (Math.Sqrt(1 + (t * t)), Skew + (Tails * t));
            byScale += byLog[cell] * (t + (lean * (root - 1)));
            byMixed[cell] = byLog[cell] * scale * (1 + (Tails * (root - 1)) + (lean * t / root));
        }

        var byLatent = new double[Latents];
        Vectors.Affine(byLatent.AsSpan(0, _cells), cos, byMixed);
        if (oneSided)
        {
            AddBothWays(byLatent.AsSpan(_cells), sin, byMixed);
            gradient[^1] += AngleUnit * Vectors.Dot(byMixed, Mixed(latent, (cos, -sin)));
        }

        gradient[^2] += ScaleUnit * scale * byScale;
        Vectors.AddScaled(gradient[..Latents], 1, byLatent);
        Vectors.Multiply(byLatent, deviations);
        Vectors.AddScaled(gradient.Slice(Latents, Latents), 1, byLatent);
    }

    /// <summary>
    /// Adds the derivative of its divergence from the prior, Σ (mean² + deviation²)/2 − log deviation, and of a prior on s and θ.
    /// </summary>
    public void AddPrior(Span<double> gradient)
    {
        var deviations = Deviations(null);
        Vectors.Multiply(deviations, deviations);
        Vectors.Affine(deviations, 1, deviations, -1);
        Vectors.AddScaled(gradient[..Latents], 1, Values);
        Vectors.AddScaled(gradient.Slice(Latents, Latents), 1, deviations);
        Vectors.AddScaled(gradient[^Shared..], 0.5, Values.AsSpan(^Shared));
    }

    // Each latent cell's deviation, times its noise if there is any.
    [MethodImpl(Kernel.Loop)]
    private double[] Deviations(double[]? noise)
    {
        var deviations = Values[Latents..(2 * Latents)];
        foreach (ref var values in Vectors.Writable(deviations))
        {
            values = Vector.Exp(values + new Vector<double>(FirstLogSpread));
        }

        if (noise is not null)
        {
            Vectors.Multiply(deviations, noise);
        }

        return deviations;
    }

    private double[] Latent(double[] deviations)
    {
        var latent = Values[..Latents];
        Vectors.AddScaled(latent, 1, deviations);
        return latent;
    }

    private double[] Mixed(double[] latent, (double Sin, double Cos) angle)
    {
        var mixed = new double[_cells];
        Vectors.Affine(mixed, angle.Cos, latent);
        if (oneSided)
        {
            AddBothWays(mixed, angle.Sin, latent.AsSpan(_cells));
        }

        return mixed;
    }

    // target += factor·(x + xᵀ)/√2
    [MethodImpl(Kernel.Loop)]
    private void AddBothWays(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        var weight = factor / Math.Sqrt(2);
        for (var i = 0; i < rows; i++)
        {
            for (var j = 0; j < rows; j++)
            {
                target[(i * rows) + j] += weight * (x[(i * rows) + j] + x[(j * rows) + i]);
            }
        }
    }
}
