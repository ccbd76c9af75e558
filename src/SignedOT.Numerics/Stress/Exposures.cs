using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Stress;

/// <summary>
/// One date's network, arranged for contagion. X[i,j] is what j owes i. Only a debtor passes losses on, so the debtors take the first
/// places, and the other members the rest. An entity that is no member always pays, and what it loses is not counted.
/// </summary>
internal sealed class Exposures
{
    // Above this share of cells, the dense product is the faster one.
    private const double DenseShare = 0.35;

    private readonly RowAction _rows;

    /// <param name="rows">Supplies the rows of X, for as long as this is used. A cell that is not positive is no link.</param>
    /// <param name="members">Whether each entity takes part.</param>
    /// <param name="scratch">Holds the claims.</param>
    public Exposures(RowAction rows, bool[] members, Scratch scratch)
    {
        (_rows, Members, Lent, Owed) = (rows, members, new double[members.Length], new double[members.Length]);
        var (row, creditors) = (new double[Count], new int[Count]);
        for (var i = 0; i < Count; i++)
        {
            rows(i, row);
            Tally(i, row, creditors);
        }

        var isDebtor = Enumerable.Range(0, Count).Where(entity => members[entity]).ToLookup(entity => creditors[entity] > 0);
        Entities = [.. isDebtor[true], .. isDebtor[false]];
        Debtors = isDebtor[true].Count();
        Links = isDebtor[true].Sum(entity => creditors[entity]);
        Claims = Links > DenseShare * Entities.Length * Debtors ? new DenseClaims(this, scratch) : new SparseClaims(this);
    }

    public int Count => Members.Length;

    public bool[] Members { get; }

    /// <summary>Each entity's claims, on members and others alike.</summary>
    public double[] Lent { get; }

    public double[] Owed { get; }

    /// <summary>The member at each place.</summary>
    public int[] Entities { get; }

    public int Debtors { get; }

    /// <summary>The links between members.</summary>
    public int Links { get; }

    public Claims Claims { get; }

    /// <summary>The claims of the member at a place on each debtor, in the first part of a buffer of <see cref="Count"/> numbers.</summary>
    public Span<double> ClaimsOf(int place, Span<double> buffer)
    {
        _rows(Entities[place], buffer);

        // The debtors are in ascending order, so none is overwritten before it is read.
        for (var debtor = 0; debtor < Debtors; debtor++)
        {
            buffer[debtor] = Math.Max(0, buffer[Entities[debtor]]);
        }

        return buffer[..Debtors];
    }

    private void Tally(int lender, double[] row, int[] creditors)
    {
        var (lent, counts, owed) = (0.0, Members[lender] ? 1 : 0, Owed);
        for (var j = 0; j < row.Length; j++)
        {
            if (row[j] > 0)
            {
                lent += row[j];
                owed[j] += row[j];
                creditors[j] += counts;
            }
        }

        Lent[lender] = lent;
    }
}
