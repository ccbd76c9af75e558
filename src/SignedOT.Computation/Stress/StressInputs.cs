using SignedOT.Numerics;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Stress;
using SignedOT.Protocol;

namespace SignedOT.Computation.Stress;

/// <summary>A stress task's books and networks. An export makes the same ones again.</summary>
internal sealed class StressInputs(StressTask task, TaskInputs inputs)
{
    // Rounds are shown until no entity has more than this share of its capital left to lose.
    private const double RoundsMargin = 1e-6;

    private readonly Matrix _books = inputs.Matrix(task.Books);

    public int Count => _books.Columns;

    /// <summary>Zero for an entity that takes no part.</summary>
    public double[] Capital => field ??= _books.Row(StressTasks.CapitalRow).ToArray();

    private double[] External => field ??= _books.Row(StressTasks.ExternalLiabilitiesRow).ToArray();

    /// <summary>A reference's levels, or without one the observed network. Null where no levels have the totals.</summary>
    public Exposures? Network(ReferenceSpec? reference, Scratch scratch, CancellationToken cancellation) =>
        (reference is null ? inputs.Matrix(task.Date.Period.ObservedEnd) : Levels(reference, scratch, cancellation)) is { } levels
            ? Arrange(levels.CopyRow, scratch)
            : null;

    public Exposures Arrange(RowAction rows, Scratch scratch) => new(rows, Array.ConvertAll(Capital, capital => capital > 0), scratch);

    /// <summary>Makes any of the task's reference's draws from its number, or null where no network has the totals.</summary>
    public Func<int, DrawnNetwork?> Draws(Scratch scratch, CancellationToken cancellation)
    {
        var (free, totals, known) = inputs.Totals(task.Date);
        var sampler = Levels(task.Reference, scratch, cancellation) is { } levels
            ? new NetworkSampler(levels, free, totals, known, task.Draws.Links)
            : null;
        return number => sampler?.Draw(task.Draws.Seed, number, cancellation);
    }

    public Damage Damage(Exposures network, StressModel model, StressShock shock, CancellationToken cancellation) =>
        Numerics.Stress.Damage.Of(network, Model(model), Capital, External, shock.HasRow ? Losses(shock) : null, cancellation);

    /// <summary>Each entity's equity in each round of one scenario. Round 0 has the shock alone, and the last is the fixed point.</summary>
    public List<double[]> Equity(
        Exposures network, StressModel model, StressShock shock, int failed, int mostRounds, CancellationToken cancellation)
    {
        var (capital, losses) = (Capital, Losses(shock));
        using var contagion = new Contagion(network, Model(model), capital, External, losses);
        return contagion.Rounds(failed, Array.ConvertAll(capital, own => RoundsMargin * own), mostRounds, cancellation)
            .ConvertAll(round => capital.Select((own, entity) => own - losses[entity] - round[entity]).ToArray());
    }

    private static ContagionModel Model(StressModel model) => model.Kind switch
    {
        StressModelKind.Cascade => new Cascade(model.Recovery),
        StressModelKind.LinearDebtrank => new LinearDebtRank(),
        StressModelKind.Clearing => new Clearing(model.ExternalRecovery, model.InterbankRecovery),
        _ => throw new NotSupportedException($"This version does not know the model {model.Kind}."),
    };

    private double[] Losses(StressShock shock) => shock.HasRow ? _books.Row(shock.Row).ToArray() : new double[Count];

    private Matrix? Levels(ReferenceSpec reference, Scratch scratch, CancellationToken cancellation) =>
        scratch.Matrix(Count, Count) is var levels && inputs.Levels(task.Date, reference, levels, cancellation) ? levels : null;
}
