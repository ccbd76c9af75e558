using SignedOT.Numerics;
using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>The matrices behind a reference. They are shared with other tasks, and must not be changed.</summary>
internal sealed class ReferencePatterns(TaskInputs inputs, IBlobSource blobs)
{
    /// <summary>The pattern before any correction, signs and all. Null stands for 1 everywhere.</summary>
    public Matrix? Start(ReferenceSpec reference) => Start(reference, Learned(reference)?.Shares.AsSpan().ToArray());

    /// <summary>With the entities' <paramref name="shares"/> it is a start for learning, and a benchmark has no empty cell.</summary>
    public Matrix? Start(ReferenceSpec reference, double[]? shares)
    {
        if (reference.Kind is not (ReferenceKind.Gravity or ReferenceKind.Benchmark))
        {
            return null;
        }

        if (reference is { Kind: ReferenceKind.Benchmark, LaterMatrix: null } && shares is null)
        {
            return inputs.Matrix(reference.Matrix);
        }

        var key = new LearnedPattern { Shares = { reference.Kind == ReferenceKind.Benchmark ? shares ?? [] : [] } };
        var start = new ReferenceSpec(reference.Start()) { Fit = false, Power = 0 };
        return inputs.Cached($"pattern {ContentHash.Of(key)}", start, TaskInputs.Bytes(reference.Matrix), () =>
        {
            var pattern = inputs.Read(reference.Matrix);
            if (reference.Kind == ReferenceKind.Gravity)
            {
                Vectors.Raise(pattern.Values, -reference.Decay);
                return pattern;
            }

            if (reference.LaterMatrix is not null)
            {
                Vectors.Affine(pattern.Values, 1 - reference.LaterShare, pattern.Values);
                Vectors.AddScaled(pattern.Values, reference.LaterShare, inputs.Matrix(reference.LaterMatrix).Values);
            }

            if (shares is not null)
            {
                Evidence.FillEmptyCells(pattern, shares);
            }

            return pattern;
        });
    }

    /// <summary>Null unless the reference was learned.</summary>
    public LearnedPattern? Learned(ReferenceSpec reference) => reference.Learned.IsEmpty ? null : inputs.Cached(
        "learned", new ReferenceSpec { Learned = reference.Learned }, 1 << 19, () => blobs.Read(LearnedPattern.Parser, reference.Learned));

    /// <summary>At the reference's strength. Null unless it was learned.</summary>
    public Correction? Correction(ReferenceSpec reference)
    {
        if (Learned(reference) is not { } pattern)
        {
            return null;
        }

        var factors = new Matrix(pattern.RowGroups.Max() + 1, pattern.ColumnGroups.Max() + 1, pattern.Factors.AsSpan());
        return new Correction([.. pattern.RowGroups], [.. pattern.ColumnGroups], factors).Raised(pattern.Sharpness * reference.Strength);
    }
}
