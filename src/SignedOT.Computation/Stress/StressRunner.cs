using SignedOT.Numerics;
using SignedOT.Numerics.Stress;
using SignedOT.Protocol;

namespace SignedOT.Computation.Stress;

/// <summary>Runs every model and shock on a task's networks, and keeps the summaries.</summary>
internal sealed class StressRunner(StressTask task, StressInputs inputs, CancellationToken cancellation)
{
    private const int RoundsKept = 12;
    private const int EntitiesKept = 16;

    public static TaskResult Run(StressTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation)
    {
        var runner = new StressRunner(task, new StressInputs(task, inputs), cancellation);
        return new TaskResult { Stress = new StressResult { Networks = { task.Draws is null ? runner.Fitted() : runner.Drawn() } } };
    }

    private IEnumerable<StressedNetwork> Fitted() => new[] { task.Reference, task.Reference?.Start() }.Distinct()
        .Select(reference => Stress(scratch => inputs.Network(reference, scratch, cancellation)));

    private List<StressedNetwork> Drawn()
    {
        using var shared = new Scratch();
        var draw = inputs.Draws(shared, cancellation);
        return
        [
            .. Enumerable.Range(task.Draws.First, task.Draws.Count)
                .Select(number => Stress(scratch => draw(number) is { } network ? inputs.Arrange(network.CopyRow, scratch) : null)),
        ];
    }

    private StressedNetwork Stress(Func<Scratch, Exposures?> make)
    {
        using var scratch = new Scratch();
        var damages = make(scratch) is { } network
            ? task.Models.SelectMany(_ => task.Shocks, (model, shock) => Summary(network, model, shock))
            : [];
        return new StressedNetwork { Damages = { damages } };
    }

    private StressDamage Summary(Exposures network, StressModel model, StressShock shock)
    {
        var damage = inputs.Damage(network, model, shock, cancellation);
        var summary = new StressDamage { Direct = damage.Direct };
        summary.Loss.AddSpan(damage.Loss);
        summary.Vulnerability.AddSpan(damage.Taken);
        if (task.Draws is null && network.Entities.Length > 0)
        {
            summary.Defaults.AddRange(damage.Defaults);
            var failed = shock.HasRow ? Contagion.Nobody : network.Entities.MaxBy(entity => damage.Loss[entity]);
            summary.Worst = Spread(network, inputs.Equity(network, model, shock, failed, RoundsKept, cancellation), failed);
        }

        return summary;
    }

    private StressSpread Spread(Exposures network, List<double[]> rounds, int failed)
    {
        var (capital, others) = (inputs.Capital, Array.FindAll(network.Entities, entity => entity != failed));
        var all = network.Entities.Sum(entity => capital[entity]);
        var worstHit = others.Where(entity => rounds[^1][entity] < rounds[0][entity])
            .OrderByDescending(entity => Lost(rounds[^1], entity) - Lost(rounds[0], entity)).Take(EntitiesKept).ToList();
        var spread = new StressSpread
        {
            Loss = { rounds.Select(equity => (float)(others.Sum(entity => Lost(equity, entity)) / all)) },
            Defaults = { rounds.Select(equity => others.Count(entity => equity[entity] <= 0)) },
            Entities = { worstHit },
            Shares = { worstHit.SelectMany(entity => rounds.Select(equity => (float)(Lost(equity, entity) / capital[entity]))) },
        };
        if (failed != Contagion.Nobody)
        {
            spread.Failed = failed;
        }

        return spread;

        double Lost(double[] equity, int entity) => capital[entity] - Math.Max(0, equity[entity]);
    }
}
