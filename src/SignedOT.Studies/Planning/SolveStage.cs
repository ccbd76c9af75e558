using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>A study's first stage: its solves by period, generator and reference, then its baselines by period.</summary>
internal static class SolveStage
{
    public static long Count(Plan plan) =>
        (long)plan.Periods.Count * (((long)plan.Generators.Count * plan.References.Count) + plan.Baselines.Count);

    public static IEnumerable<PlannedTask> Tasks(Plan plan) => Solves(plan).Concat(Baselines(plan));

    private static IEnumerable<PlannedTask> Solves(Plan plan) =>
        from period in Enumerable.Range(0, plan.Periods.Count)
        from generator in Enumerable.Range(0, plan.Generators.Count)
        from reference in Enumerable.Range(0, plan.References.Count)
        let task = plan.SolveTask(period, generator, reference)
        select new PlannedTask(
            new TaskLabel { Period = period, Generator = generator, Reference = reference },
            TaskSpecs.For(task),
            Footprint.Bytes(task),
            Footprint.Seconds(task));

    private static IEnumerable<PlannedTask> Baselines(Plan plan) =>
        from period in Enumerable.Range(0, plan.Periods.Count)
        from baseline in Enumerable.Range(0, plan.Baselines.Count)
        let task = new BaselineTask
        {
            Period = plan.Periods[period].Inputs,
            Reference = plan.References[plan.Baselines[baseline].Reference].Spec,
        }
        select new PlannedTask(
            new TaskLabel { Period = period, Baseline = baseline },
            TaskSpecs.For(task),
            Footprint.Bytes(task),
            Footprint.Seconds(task));
}
