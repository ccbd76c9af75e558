using Google.Protobuf;

namespace SignedOT.Protocol;

/// <summary>A reference as one task sees it. It names only the matrices of its own time, so a later one changes no earlier key.</summary>
internal static class ReferenceSpecs
{
    public static ReferenceSpec InPeriod(this NamedReference reference, int period) =>
        reference.ByPeriod.Count == 0 ? reference.Spec : reference.Spec.With(reference.ByPeriod[period]);

    public static ReferenceSpec AtDate(this NamedReference reference, int date) =>
        reference.ByDate.Count == 0 ? reference.Spec : reference.Spec.With(reference.ByDate[date]);

    /// <summary>What the baseline starts from: the reference without anything that was learned.</summary>
    public static ReferenceSpec Start(this ReferenceSpec reference) =>
        reference.Learned.IsEmpty ? reference : new(reference) { Learned = ByteString.Empty, Strength = 0 };

    /// <summary>It is learned, and has periods enough to learn from.</summary>
    public static bool Learns(this NamedReference reference) => reference.Learning is { Periods: > 0 };

    /// <summary>It learns, and this plan does not name its pattern.</summary>
    public static bool AwaitsLearning(this NamedReference reference) => reference.Learns() && reference.Spec.Learned.IsEmpty;

    public static IEnumerable<ByteString> Blobs(this ReferenceSpec reference) =>
        [.. reference.Matrix.Blobs(), .. reference.LaterMatrix.Blobs(), .. reference.Learned.IsEmpty ? [] : new[] { reference.Learned }];

    private static ReferenceSpec With(this ReferenceSpec reference, DatedBenchmark benchmark) =>
        new(reference) { Matrix = benchmark.Matrix, LaterMatrix = benchmark.LaterMatrix, LaterShare = benchmark.LaterShare };
}
