namespace SignedOT.Numerics.Stress;

/// <summary>
/// One scenario's fixed point in a finite number of steps, whatever its distance from the critical point. Debtors are held at a limit
/// of their distress until they are seen to leave it. Each is then eliminated from the linear system, and none ever goes back.
/// </summary>
internal sealed class Elimination
{
    private const double Rounding = 1e-14;

    private readonly Response[] _responses;
    private readonly double[] _distress;
    private readonly double[] _loss;

    // The derivative of each debtor's loss by the distress of each held one, once the eliminated ones have responded.
    private readonly Matrix _effects;

    private Elimination(Exposures exposures, Response[] responses, Scratch scratch)
    {
        var (debtors, buffer) = (responses.Length, new double[exposures.Count]);
        (_responses, _distress, _loss, _effects) = (responses, new double[debtors], new double[debtors], scratch.Matrix(debtors, debtors));
        for (var place = 0; place < debtors; place++)
        {
            exposures.ClaimsOf(place, buffer).CopyTo(_effects.Row(place));
        }
    }

    /// <returns>Each debtor's distress. The failed debtor is given by its place, or as -1.</returns>
    public static double[] Solve(
        Exposures exposures, ContagionModel model, Response[] responses, int failed, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        return new Elimination(exposures, responses, scratch).Solve(model, failed, cancellation);
    }

    // A concave response has one fixed point among the debtors that the shock reaches, and it is approached from above. The others
    // are approached from below, which is Eisenberg and Noe's sequence of fictitious defaults.
    private double[] Solve(ContagionModel model, int failed, CancellationToken cancellation)
    {
        var all = Enumerable.Range(0, _distress.Length);
        var reached = model.IsConcave ? Reached(all.Where(debtor => debtor == failed || _responses[debtor].Base > 0)) : all;
        var (held, eliminated) = (reached.Where(debtor => debtor != failed).ToList(), new List<int>());
        held.ForEach(debtor => _distress[debtor] = model.IsConcave ? model.Worst : 0);
        if (failed >= 0)
        {
            _distress[failed] = model.Worst;
        }

        for (var debtor = 0; debtor < _loss.Length; debtor++)
        {
            _loss[debtor] = Vectors.Dot(_effects.Row(debtor), _distress);
        }

        while (held.FindIndex(Leaves) is >= 0 and var next)
        {
            cancellation.ThrowIfCancellationRequested();
            Eliminate(held[next]);
            eliminated.Add(held[next]);
            held.RemoveAt(next);
        }

        foreach (var debtor in eliminated)
        {
            _distress[debtor] = Math.Clamp(_responses[debtor].To(_loss[debtor]), 0, model.Worst);
        }

        return _distress;

        bool Leaves(int debtor) => Pivot(debtor) > 0
            && (model.IsConcave ? _responses[debtor].To(_loss[debtor]) < model.Worst - Rounding : _responses[debtor].To(_loss[debtor]) > 0);
    }

    private double Pivot(int debtor) => 1 - (_responses[debtor].Slope * _effects[debtor, debtor]);

    private void Eliminate(int debtor)
    {
        var change = (_responses[debtor].To(_loss[debtor]) - _distress[debtor]) / Pivot(debtor);
        var passed = new double[_loss.Length];
        Vectors.Affine(passed, _responses[debtor].Slope / Pivot(debtor), _effects.Row(debtor));
        for (var creditor = 0; creditor < _loss.Length; creditor++)
        {
            if (_effects[creditor, debtor] is > 0 and var effect)
            {
                _loss[creditor] += effect * change;
                Vectors.AddScaled(_effects.Row(creditor), effect, passed);
            }
        }
    }

    private List<int> Reached(IEnumerable<int> shocked)
    {
        var reached = shocked.ToList();
        var seen = reached.ToHashSet();
        for (var k = 0; k < reached.Count; k++)
        {
            for (var creditor = 0; creditor < _loss.Length; creditor++)
            {
                if (_effects[creditor, reached[k]] > 0 && seen.Add(creditor))
                {
                    reached.Add(creditor);
                }
            }
        }

        return reached;
    }
}
