using SignedOT.Protocol;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>The periods that a run has to solve, kept as ranges because a status carries them.</summary>
internal sealed class NewPeriods
{
    private readonly Plan _plan;
    private readonly bool[] _isNew;

    public NewPeriods(Plan plan, IEnumerable<PeriodRange> known)
    {
        (_plan, _isNew) = (plan, new bool[plan.Periods.Count]);
        foreach (var range in known)
        {
            _isNew.AsSpan(range.First..(range.Last + 1)).Fill(true);
        }
    }

    public void Add(int period) => _isNew[period] = true;

    public IEnumerable<PeriodRange> Ranges()
    {
        for (var first = Array.IndexOf(_isNew, true); first >= 0;)
        {
            var end = Array.IndexOf(_isNew, false, first) is >= 0 and var gap ? gap : _isNew.Length;
            yield return new PeriodRange
            {
                First = first,
                Last = end - 1,
                FirstLabel = _plan.Periods[first].Label,
                LastLabel = _plan.Periods[end - 1].Label,
            };
            first = Array.IndexOf(_isNew, true, end);
        }
    }
}
