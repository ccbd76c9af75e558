namespace SignedOT.Numerics.Threading;

/// <summary>
/// Loops that the idle threads of the caller's <see cref="Crew"/> may help with. With no crew, or none idle, the caller does it all.
/// How a loop is cut depends on its size alone, so results are the same, bit for bit, on any number of threads, provided that each
/// piece writes only its own outputs, and that the pieces' results are combined afterwards in their order.
/// </summary>
internal static class Cores
{
    /// <summary>Enough to keep a large machine busy, and few enough for each to have its own partial sums.</summary>
    public const int MostPieces = 32;

    // About 100 µs, which is what waking a thread costs.
    private const long LeastCellsInPiece = 1 << 17;

    /// <summary>Runs the body for each piece, in any order. After an error the rest may be skipped, and it is rethrown.</summary>
    public static void For(int pieces, Action<int> body)
    {
        if (pieces > 1 && Crew.Current is { } crew)
        {
            crew.Run(pieces, body);
            return;
        }

        for (var piece = 0; piece < pieces; piece++)
        {
            body(piece);
        }
    }

    /// <returns>Each piece's result, in order.</returns>
    public static T[] Map<T>(int pieces, Func<int, T> body)
    {
        var results = new T[pieces];
        For(pieces, piece => results[piece] = body(piece));
        return results;
    }

    /// <summary>
    /// Cuts a loop into runs that are worth a thread's while. The body gets a run's first item, and the one after its last.
    /// </summary>
    /// <param name="items">The loop's length.</param>
    /// <param name="cellsInItem">About how many numbers the work on one item reads.</param>
    /// <param name="body">The work on one run.</param>
    public static void ForRuns(int items, long cellsInItem, Action<int, int> body)
    {
        var pieces = Pieces(items, cellsInItem);
        For(pieces, piece => body(Start(piece, pieces, items), Start(piece + 1, pieces, items)));
    }

    /// <inheritdoc cref="ForRuns"/>
    /// <returns>Each run's result, in order. There is at least one.</returns>
    public static T[] MapRuns<T>(int items, long cellsInItem, Func<int, int, T> body)
    {
        var pieces = Pieces(items, cellsInItem);
        return Map(pieces, piece => body(Start(piece, pieces, items), Start(piece + 1, pieces, items)));
    }

    private static int Pieces(int items, long cellsInItem) =>
        (int)Math.Max(1, Math.Min(Math.Min(items, MostPieces), items * cellsInItem / LeastCellsInPiece));

    private static int Start(int piece, int pieces, int items) => (int)((long)piece * items / pieces);
}
