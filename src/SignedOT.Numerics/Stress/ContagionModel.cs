namespace SignedOT.Numerics.Stress;

/// <summary>One entity's books before contagion.</summary>
/// <param name="Capital">E, which is positive.</param>
/// <param name="Shock">s, its loss on other assets, which is not negative.</param>
/// <param name="Lent">Its claims in the network.</param>
/// <param name="Owed">L, its debts in the network and outside it.</param>
internal readonly record struct BalanceSheet(double Capital, double Shock, double Lent, double Owed);

/// <summary>
/// How a debtor's distress, the share 1 − v that claims on it have lost, follows from the loss c on its own claims: it is zero up to
/// the threshold, and Base + Slope·c beyond it, up to the model's worst.
/// </summary>
internal readonly record struct Response(double Threshold, double Base, double Slope)
{
    public static Response None => new(double.PositiveInfinity, 0, 0);

    /// <summary>Without the upper limit.</summary>
    public double To(double loss) => loss > Threshold ? Base + (Slope * loss) : 0;
}

/// <summary>Says what a claim is worth, given its debtor's losses.</summary>
internal abstract record ContagionModel
{
    /// <summary>The distress of an entity that has failed. None has more.</summary>
    public virtual double Worst => 1;

    /// <summary>Whether distress starts with the first loss, so that it is a concave function of the losses.</summary>
    public virtual bool IsConcave => false;

    public abstract Response Respond(BalanceSheet books);
}

/// <summary>v = 1 while equity is positive, and then the recovery (Furfine, 2003).</summary>
internal sealed record Cascade(double Recovery) : ContagionModel
{
    public override double Worst => 1 - Recovery;

    public override Response Respond(BalanceSheet books) => new(Math.BitDecrement(books.Capital - books.Shock), Worst, 0);
}

/// <summary>v = equity / capital, within 0 and 1 (Bardoscia, Battiston, Caccioli and Caldarelli, 2015).</summary>
internal sealed record LinearDebtRank : ContagionModel
{
    public override bool IsConcave => true;

    public override Response Respond(BalanceSheet books) => new(double.NegativeInfinity, books.Shock / books.Capital, 1 / books.Capital);
}

/// <summary>
/// v = 1 unless equity is negative, and then (α·max(A − s, 0) + β·what its claims are worth) / L, at most 1
/// (Eisenberg and Noe, 2001; Rogers and Veraart, 2013).
/// </summary>
internal sealed record Clearing(double ExternalRecovery, double InterbankRecovery) : ContagionModel
{
    // In a ring of defaulters who owe only each other, one pays exactly in full. Were rounding to leave it short, the shortfall would
    // go round for ever, and end at the least fixed point instead of the greatest.
    private const double Rounding = 1e-12;

    public override Response Respond(BalanceSheet books)
    {
        var other = Math.Max(books.Capital + books.Owed - books.Lent - books.Shock, 0);
        var shortfall = books.Owed - (ExternalRecovery * other) - (InterbankRecovery * books.Lent);
        var paysInFullUpTo = InterbankRecovery > 0
            ? ((Rounding * (books.Owed + books.Lent)) - shortfall) / InterbankRecovery
            : shortfall > 0 ? double.NegativeInfinity : double.PositiveInfinity;
        return new(Math.Max(books.Capital - books.Shock, paysInFullUpTo), shortfall / books.Owed, InterbankRecovery / books.Owed);
    }
}
