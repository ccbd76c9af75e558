using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Generators;

/// <summary>One side's generator, diagonalised: a basis, and the multiplier of each of its vectors.</summary>
internal sealed record Eigensystem(Basis Basis, double[] Scales, Structure Structure);

/// <summary>What the solver's shortcuts need to know about a generator.</summary>
internal enum Structure
{
    General,
    Ring,
    Path,
    Complete,
    Local,
}
