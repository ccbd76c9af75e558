namespace SignedOT.Protocol;

/// <summary>The tasks of a stress test, and the layout of their books.</summary>
internal static class StressTasks
{
    public const int CapitalRow = 0;
    public const int ExternalLiabilitiesRow = 1;
    public const int FirstShockRow = 2;

    /// <summary>The task on a reference's levels, or on the observed network where the reference is null.</summary>
    public static StressTask StressTask(this Plan plan, StressDate date, int? reference)
    {
        var task = new StressTask
        {
            Date = plan.Date(date.Date),
            Books = date.Books,
            Models = { plan.Stress.Models.Select(model => model.Spec) },
            Shocks = { plan.Stress.Shocks.Select(shock => shock.Spec) },
        };
        if (reference is { } position)
        {
            (task.Reference, task.Date.Period.ObservedEnd) = (plan.References[position].AtDate(date.Date), null);
        }

        return task;
    }

    public static StressTask DrawsTask(this Plan plan, StressDate date, int reference, int first, int count)
    {
        var task = plan.StressTask(date, reference);
        task.Draws = new StressDraws { Seed = plan.Stress.Seed, Links = date.Links, First = first, Count = count };
        return task;
    }

    /// <summary>On one network, if every entity is present.</summary>
    public static long Scenarios(this Plan plan) => plan.Stress.Models.Count
        * plan.Stress.Shocks.Sum(shock => shock.Spec.HasRow ? 1L : plan.RowLabels.Count - (plan.HasOutside ? 1 : 0));

    /// <summary>The stored summary of one network.</summary>
    public static long SummaryBytes(this StressPlan stress, int entities) =>
        sizeof(double) * stress.Models.Count * stress.Shocks.Sum(shock => 4 + ((shock.Spec.HasRow ? 1L : 2) * entities));
}
