namespace SignedOT.Numerics.Stress;

/// <summary>Takes one scenario's losses on claims, Σ X[j,k]·(1 − v_k) for each entity j. The span is reused.</summary>
internal delegate void ScenarioAction(int failed, ReadOnlySpan<double> losses);

/// <summary>A model and a shock on one network, solved for the greatest fixed point of what claims are worth.</summary>
internal sealed unsafe class Contagion : IDisposable
{
    /// <summary>In place of an entity, for the scenario in which none is failed.</summary>
    public const int Nobody = -1;

    private readonly Scratch _scratch = new();
    private readonly Exposures _exposures;
    private readonly ContagionModel _model;
    private readonly Response[] _responses;
    private readonly Sweeps _sweeps;
    private readonly double* _losses;

    /// <summary>The spans have a number for each entity. Those of entities that are no members are not read.</summary>
    public Contagion(
        Exposures exposures, ContagionModel model, ReadOnlySpan<double> capital, ReadOnlySpan<double> external, ReadOnlySpan<double> shock)
    {
        (_exposures, _model, _responses) = (exposures, model, new Response[exposures.Debtors]);
        for (var place = 0; place < _responses.Length; place++)
        {
            var j = exposures.Entities[place];
            _responses[place] = model.Respond(new BalanceSheet(capital[j], shock[j], exposures.Lent[j], exposures.Owed[j] + external[j]));
        }

        _sweeps = new Sweeps(exposures.Claims, _responses, model.Worst, _scratch);
        _losses = _scratch.Pointer<double>(exposures.Claims.Tiles * Claims.Tile * Claims.Scenarios);

        // Sweeps go on until they have cost about as much as elimination would, so neither can be much the worse choice.
        long debtors = exposures.Debtors;
        MostSweeps = 200 + (debtors * debtors * debtors / (exposures.Links + (16 * debtors) + 1));
    }

    /// <summary>A scenario that has not settled after this many sweeps is solved by elimination.</summary>
    public long MostSweeps { get; init; }

    /// <summary>Fails each member in turn, in no particular order.</summary>
    public void FailEach(ScenarioAction take, CancellationToken cancellation)
    {
        var losses = new double[_exposures.Count];
        foreach (var places in Enumerable.Range(0, _exposures.Debtors).Chunk(Claims.Scenarios))
        {
            Settle(places, cancellation);
            for (var lane = 0; lane < places.Length; lane++)
            {
                take(_exposures.Entities[places[lane]], Read(lane, losses));
            }
        }

        // An entity that owes nothing takes nobody with it.
        losses = Solve(Nobody, cancellation);
        foreach (var entity in _exposures.Entities.AsSpan(_exposures.Debtors))
        {
            take(entity, losses);
        }
    }

    /// <returns>Each entity's loss on its claims.</returns>
    public double[] Solve(int failed, CancellationToken cancellation)
    {
        Settle(Places(failed), cancellation);
        return Read(0, new double[_exposures.Count]);
    }

    /// <summary>
    /// Each entity's loss on its claims, round by round. Round 0 has none, and in each later one all debtors pass on at once what they
    /// had lost by the round before. The last round is the fixed point: it takes in all that is left once no entity has more than its
    /// <paramref name="margins"/> to come, or at round <paramref name="most"/>.
    /// </summary>
    public List<double[]> Rounds(int failed, double[] margins, int most, CancellationToken cancellation)
    {
        var (end, places) = (Solve(failed, cancellation), Places(failed));
        List<double[]> rounds = [new double[_exposures.Count]];
        _sweeps.Start([]);
        while (rounds.Count <= most && _exposures.Entities.Any(entity => end[entity] - rounds[^1][entity] > margins[entity]))
        {
            cancellation.ThrowIfCancellationRequested();
            for (var place = 0; place < _responses.Length; place++)
            {
                var distress = places.Contains(place) ? _model.Worst : _responses[place].To(rounds[^1][_exposures.Entities[place]]);
                _sweeps.Distress(place, 0) = Math.Clamp(distress, 0, _model.Worst);
            }

            _sweeps.WriteLosses(_losses, _exposures.Claims.Tiles);
            rounds.Add(Read(0, new double[_exposures.Count]));
        }

        return end.Any(loss => loss > 0) ? [.. rounds.Take(Math.Max(1, rounds.Count - 1)), end] : rounds;
    }

    public void Dispose() => _scratch.Dispose();

    private int[] Places(int failed) =>
        Array.IndexOf(_exposures.Entities, failed, 0, _exposures.Debtors) is >= 0 and var place ? [place] : [];

    private void Settle(int[] failed, CancellationToken cancellation)
    {
        _sweeps.Start(failed);
        _sweeps.Run(MostSweeps, cancellation);
        for (var lane = 0; lane < Math.Max(1, failed.Length); lane++)
        {
            if (!_sweeps.HasSettled(lane))
            {
                var distress = Elimination.Solve(_exposures, _model, _responses, failed.Length > 0 ? failed[lane] : Nobody, cancellation);
                for (var place = 0; place < distress.Length; place++)
                {
                    _sweeps.Distress(place, lane) = distress[place];
                }
            }
        }

        _sweeps.WriteLosses(_losses, _exposures.Claims.Tiles);
    }

    private double[] Read(int lane, double[] losses)
    {
        var (entities, lanes) = (_exposures.Entities, Claims.Scenarios);
        for (var place = 0; place < entities.Length; place++)
        {
            losses[entities[place]] = _losses[(place * lanes) + lane];
        }

        return losses;
    }
}
