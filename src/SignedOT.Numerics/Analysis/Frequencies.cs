namespace SignedOT.Numerics.Analysis;

/// <summary>
/// One side's basis vectors, grouped by equal multiplier and numbered from the constant up. How power divides within a group
/// depends on an arbitrary choice of basis, such as the phase of a wave, so only a group's sum means anything.
/// </summary>
internal sealed class Frequencies
{
    public Frequencies(double[] scales)
    {
        var groups = new List<List<int>> { new() { 0 } };
        foreach (var vector in Enumerable.Range(1, scales.Length - 1).OrderBy(vector => scales[vector]))
        {
            if (groups.Count == 1 || scales[vector] > scales[groups[^1][0]] * (1 + 1e-10))
            {
                groups.Add([]);
            }

            groups[^1].Add(vector);
        }

        Groups = [.. groups.Select(group => group.ToArray())];
        OfVector = new int[scales.Length];
        for (var frequency = 0; frequency < Groups.Length; frequency++)
        {
            foreach (var vector in Groups[frequency])
            {
                OfVector[vector] = frequency;
            }
        }

        AreVectors = OfVector.SequenceEqual(Enumerable.Range(0, scales.Length));
    }

    /// <summary>Frequency k is basis vector k and no other, as on a path.</summary>
    public bool AreVectors { get; }

    /// <summary>The basis vectors of each frequency.</summary>
    public int[][] Groups { get; }

    public int[] OfVector { get; }

    public int Count => Groups.Length;
}
