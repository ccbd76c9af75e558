using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>One point of a study's sweep, as positions in its plan.</summary>
internal readonly record struct Setting(int Generator, int Reference, int Epsilon)
{
    /// <summary>Every setting, by generator, then reference, then epsilon.</summary>
    public static IEnumerable<Setting> All(Plan plan) =>
        from generator in Enumerable.Range(0, plan.Generators.Count)
        from reference in Enumerable.Range(0, plan.References.Count)
        from epsilon in Enumerable.Range(0, plan.Settings.Epsilons.Count)
        select new Setting(generator, reference, epsilon);

    /// <summary>The setting that an analysis task describes, or null for the observed flows.</summary>
    public static Setting? Of(TaskLabel label) => label.Observed ? null : new Setting(label.Generator, label.Reference, label.Epsilon);

    public TaskLabel ToLabel() => new() { Generator = Generator, Reference = Reference, Epsilon = Epsilon };
}
