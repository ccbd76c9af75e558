namespace SignedOT.Numerics.Learning;

/// <summary>
/// How flows vary about a pattern W, as numbers that are free to take any value, with zero for what is typical. The gradient of a
/// function of a shape is a shape too.
/// </summary>
/// <param name="groups">Row and column groups together.</param>
internal sealed class Shape(int groups)
{
    /// <summary>A cell's own variance is in proportion to W to the power of <see cref="Gamma"/>.</summary>
    public const int Exponent = 0;

    /// <summary>A growth rate common to all cells.</summary>
    public const int Common = 1;

    /// <summary>A growth rate for each row.</summary>
    public const int RowGrowth = 2;

    public const int ColumnGrowth = 3;

    /// <summary>The correlation between the two directions of a pair.</summary>
    public const int Reciprocity = 4;

    /// <summary>Where each group's log-volatility starts.</summary>
    public const int Volatilities = 5;

    public const double ExponentUnit = 0.15;

    /// <summary>Short of 1, or perfectly symmetric totals would have no density.</summary>
    public const double MostCorrelation = 0.999;

    public double[] Values { get; } = new double[Volatilities + groups];

    public Span<double> Volatility => Values.AsSpan(Volatilities);

    public double Gamma => 1 + (ExponentUnit * Values[Exponent]);

    public double CommonVariance => Math.Exp(Values[Common] - 1.5);

    public double RowVariance => Math.Exp(Values[RowGrowth] - 2);

    public double ColumnVariance => Math.Exp(Values[ColumnGrowth] - 2);

    public double Correlation => MostCorrelation * Math.Tanh(Values[Reciprocity]);

    /// <summary>Adds the derivative of the prior: normal, with a variance of 1 for a volatility and 2 for the others.</summary>
    public void AddPrior(Shape gradient)
    {
        Vectors.AddScaled(gradient.Values.AsSpan(0, Volatilities), 0.5, Values);
        Vectors.AddScaled(gradient.Volatility, 1, Volatility);
    }
}
