using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Stress;

/// <summary>What one shock does to a network: a single scenario, or one for each entity's failure.</summary>
internal sealed class Damage
{
    private readonly int[] _members;
    private readonly double[] _capital;
    private readonly double[] _shock;
    private readonly double _allCapital;

    private Damage(Exposures exposures, double[] capital, double[] shock, int scenarios)
    {
        (_members, _capital, _shock) = (exposures.Entities, capital, shock);
        _allCapital = _members.Sum(entity => capital[entity]);
        (Loss, Defaults, Taken) = (new double[scenarios], new int[scenarios], new double[capital.Length]);
    }

    /// <summary>Σ min(E, E − e) over the members that were not failed, as a share of all members' capital.</summary>
    public double[] Loss { get; }

    /// <summary>Σ min(E, s) as the same share: the part of the loss that needs no network.</summary>
    public double Direct => _members.Length == 0 ? 0 : _members.Sum(entity => Math.Min(_capital[entity], _shock[entity])) / _allCapital;

    /// <summary>The members that were not failed and have no equity left.</summary>
    public int[] Defaults { get; }

    /// <summary>The share of its own capital that each entity loses. With failures, the mean over those of the other members.</summary>
    public double[] Taken { get; }

    /// <summary>A null shock fails each member in turn, and the scenarios are then numbered as the entities are.</summary>
    public static Damage Of(
        Exposures exposures, ContagionModel model, double[] capital, double[] external, double[]? shock, CancellationToken cancellation)
    {
        var damage = new Damage(exposures, capital, shock ?? new double[capital.Length], shock is null ? capital.Length : 1);
        using var contagion = new Contagion(exposures, model, capital, external, damage._shock);
        if (shock is null)
        {
            contagion.FailEach(damage.Add, cancellation);
        }
        else
        {
            damage.Add(Contagion.Nobody, contagion.Solve(Contagion.Nobody, cancellation));
        }

        var scenarios = shock is null ? Math.Max(1, exposures.Entities.Length - 1) : 1;
        foreach (var entity in exposures.Entities)
        {
            damage.Taken[entity] = Math.Min(1, damage.Taken[entity] / capital[entity] / scenarios);
        }

        return damage;
    }

    [MethodImpl(Kernel.Loop)]
    private void Add(int failed, ReadOnlySpan<double> losses)
    {
        var (sum, defaults) = (0.0, 0);
        foreach (var entity in _members)
        {
            if (entity != failed)
            {
                var gone = losses[entity] >= _capital[entity] - _shock[entity];
                var lost = gone ? _capital[entity] : _shock[entity] + losses[entity];
                Taken[entity] += lost;
                (sum, defaults) = (sum + lost, defaults + (gone ? 1 : 0));
            }
        }

        (Loss[Math.Max(0, failed)], Defaults[Math.Max(0, failed)]) = (sum > 0 ? sum / _allCapital : 0, defaults);
    }
}
