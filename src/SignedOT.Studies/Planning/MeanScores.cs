using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The periods that a mean is taken over. Without validation, every period is a later one.</summary>
internal enum ScoreWindow
{
    All,
    Training,
    Later,
}

/// <summary>The means of a setting's or a baseline's scores over a window. Blank scores are left out, and a mean of none is null.</summary>
internal readonly record struct MeanScores
{
    /// <summary>The periods that were scored.</summary>
    public int Periods { get; private init; }

    /// <summary>The periods that failed, did not converge or have not run.</summary>
    public int Unconverged { get; private init; }

    public double? Wape => WapeSum.Mean;

    public double? Cosine => CosineSum.Mean;

    public double? SignAgreement => SignAgreementSum.Mean;

    private Sum WapeSum { get; init; }

    private Sum CosineSum { get; init; }

    private Sum SignAgreementSum { get; init; }

    public MeanScores With(Scores? scores, bool converged) => new()
    {
        Periods = Periods + (scores is null ? 0 : 1),
        Unconverged = Unconverged + (converged ? 0 : 1),
        WapeSum = scores is { HasWape: true } ? WapeSum.With(scores.Wape) : WapeSum,
        CosineSum = scores is { HasCosine: true } ? CosineSum.With(scores.Cosine) : CosineSum,
        SignAgreementSum = scores is { HasSignAgreement: true } ? SignAgreementSum.With(scores.SignAgreement) : SignAgreementSum,
    };

    private readonly record struct Sum(double Total, int Count)
    {
        public double? Mean => Count == 0 ? null : Total / Count;

        public Sum With(double value) => new(Total + value, Count + 1);
    }
}
