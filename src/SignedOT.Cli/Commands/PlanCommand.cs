using System.CommandLine;
using System.Text.Json.Nodes;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Commands;

internal sealed class PlanCommand : Subcommand
{
    private readonly StudyFlags _study = new();
    private readonly TargetFlags _target = new();
    private readonly Option<bool> _json = Flag.Json();
    private readonly Option<string?> _tidy =
        Flag.Text("--tidy", "FILE", "Write the totals or flows that the study will use, as plain CSV.");

    public PlanCommand() : base("plan", "Check a study, and say what running it would take. Solves nothing.") =>
        Takes(_study.File, [_study.NoAnalysis, _json, _tidy, .. _target.Options]);

    public override IEnumerable<string> Examples =>
    [
        "signedot plan study.yaml",
        "signedot plan study.yaml --tidy read.csv",
        "signedot plan study.yaml --server http://127.0.0.1:7070 --json",
    ];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using var session = _target.Open(line, StoreUse.Read);
        var source = await _study.ReadAsync(line, session, cancellation);
        if (line.GetValue(_tidy) is { } tidy)
        {
            await Task.Run(() => TidyFile.Write(tidy, source.Bundle, line.GetRequiredValue(_study.File)), cancellation);
        }

        var (plan, reading) = (source.Plan, source.Compiled.Reading);
        var work = !session.HadStore
            ? new StoredWork(SolveStage.Count(plan), 0, [.. Enumerable.Range(0, plan.Periods.Count)])
            : await (await session.ClientAsync(cancellation)).FindStoredAsync(plan, cancellation);
        var stress = StressWork.Of(plan);
        var memory = Math.Max(
            SolveStage.Tasks(plan).Concat(LearningStage.Tasks(plan)).Max(task => task.MemoryBytes), stress?.MemoryBytes ?? 0);
        var earlier = work.NewPeriods.Count > 0 ? await EarlierStudy.FindAsync(session, source, null, cancellation) : null;
        if (line.GetValue(_json))
        {
            Screen.Print(Json(plan, work, stress, memory, earlier, reading));
        }
        else
        {
            Table.PrintFacts(
                Facts(plan, work, stress, memory, earlier).Concat(reading.Select((text, k) => (k == 0 ? "Read" : "", (string?)text))));
        }

        return ExitCode.Done;
    }

    private static IEnumerable<(string, string?)> Facts(Plan plan, StoredWork work, StressWork? stress, long memory, EarlierStudy? earlier)
    {
        var epsilons = plan.Settings.Epsilons;
        var grid = StatusText.Span(Phrase.Number(epsilons.Min()), Phrase.Number(epsilons.Max()));
        var statistics = StatisticsTasks(plan, work, stress);
        var periods = StatusText.Span(plan.Periods[0].Label, plan.Periods[^1].Label);
        return
        [
            ("Study", plan.Name),
            ("Periods",
                $"{Phrase.Whole(plan.Periods.Count)}: {periods}{(plan.DateCount() > 1 ? ", each the change from the one before" : "")}"),
            (plan.TwoSided ? "Row entities" : "Entities", Counted(plan.RowLabels)),
            ("Column entities", plan.TwoSided ? Counted(plan.ColumnLabels) : null),
            ("Generators", Counted(plan.Generators.Select(generator => generator.Name))),
            ("References", Counted(plan.References.Select(reference => reference.Name))),
            .. LearningText.Sentences(plan).Select((sentence, index) => (index == 0 ? "Learning" : "", sentence)),
            ("Epsilon", epsilons.Count > 1 ? $"{Phrase.Whole(epsilons.Count)}: {grid}" : grid),
            ("Solves", Phrase.Whole(PlanText.Solves(plan))),
            ("Tasks", (Stages.Learning.MostTasks(plan) is > 0 and var chains ? $"{Phrase.Whole(chains)} for learning, " : "")
                + Phrase.Whole(work.Tasks) + (plan.Baselines.Count > 0 ? " for solves and baselines" : " for solves")
                + (statistics > 0 ? $", then up to {Phrase.Whole(statistics)} for statistics" : "")),
            ("Already stored", $"{Phrase.Whole(work.Stored)} of {Phrase.Count(work.Tasks, "task")}"),
            ("To solve", work.NewPeriods.Count > 0 ? PlanText.Periods(plan, work.NewPeriods) : "nothing"),
            .. earlier?.Changes.Sentences().Select((sentence, index) => (index == 0 ? $"Since {earlier.Id}" : "", sentence)) ?? [],
            .. stress?.Facts ?? [],
            ("Memory per task", $"up to {Amounts.Bytes(memory)}"),
        ];
    }

    private static long StatisticsTasks(Plan plan, StoredWork work, StressWork? stress) =>
        Stages.MostTasks(plan) - Stages.Learning.MostTasks(plan) - work.Tasks - (stress?.Tasks ?? 0);

    private static string Counted(IEnumerable<string> names) => $"{Phrase.Whole(names.Count())}: {Phrase.List(names)}";

    private static JsonObject Json(
        Plan plan, StoredWork work, StressWork? stress, long memory, EarlierStudy? earlier, IEnumerable<string> reading) => new()
        {
            ["name"] = plan.Name,
            ["periods"] = StatusJson.List(plan.Periods, period => period.Label),
            ["rows"] = plan.RowLabels.Count,
            ["columns"] = plan.ColumnLabels.Count,
            ["generators"] = StatusJson.List(plan.Generators, generator => generator.Name),
            ["references"] = StatusJson.List(plan.References, reference => reference.Name),
            ["epsilons"] = StatusJson.List(plan.Settings.Epsilons, epsilon => epsilon),
            ["solves"] = PlanText.Solves(plan),
            ["tasks"] = work.Tasks,
            ["statistics_tasks"] = StatisticsTasks(plan, work, stress),
            ["stored_tasks"] = work.Stored,
            ["periods_to_solve"] = StatusJson.List(work.NewPeriods, period => plan.Periods[period].Label),
            ["learning"] = StatusJson.List(LearningText.Sentences(plan), text => text),
            ["stress"] = stress?.ToJson(),
            ["task_memory_bytes"] = memory,
            ["earlier_study"] = earlier?.Id,
            ["changes"] = RunJson.Of(earlier?.Changes),
            ["read"] = StatusJson.List(reading, text => text),
        };
}
