using System.Text.Json.Nodes;
using SignedOT.Protocol;

namespace SignedOT.Studies.Revisions;

/// <summary>A schedule's run, for <c>--json</c> and the webhook. Scripts depend on these names, so they are only ever added to.</summary>
internal static class RunJson
{
    public static JsonObject Of(ScheduleRun run) => new()
    {
        ["schedule"] = run.Schedule,
        ["number"] = run.Number,
        ["state"] = run.State.ToString().ToLowerInvariant(),
        ["triggered"] = run.Triggered,
        ["due"] = run.DueTime.ToDateTime(),
        ["started"] = run.StartTime?.ToDateTime(),
        ["ended"] = run.EndTime?.ToDateTime(),
        ["study"] = run.StudyId.Length > 0 ? run.StudyId : null,
        ["datasets"] = Texts(Versions(run)),
        ["error"] = run.Error.Length > 0 ? run.Error : null,
        ["tasks_solved"] = run.Tasks?.Solved ?? 0,
        ["tasks_reused"] = run.Tasks?.Reused ?? 0,
        ["unconverged"] = run.Unconverged,
        ["solved_periods"] = new JsonArray([.. run.SolvedPeriods.Select(Of)]),
        ["changes"] = Of(run.Changes),
        ["change_points"] = Texts(run.ChangePoints),
        ["new_change_points"] = Texts(run.NewChangePoints),
        ["summary"] = Texts(run.Summary),
        ["shocks"] = Texts(run.Shocks),
        ["new_shocks"] = new JsonArray([.. run.NewShocks.Select(Of)]),
    };

    public static JsonObject? Of(StudyChanges? changes) => changes is null ? null : new()
    {
        ["full_solve_reasons"] = Texts(changes.FullSolveReasons),
        ["added_periods"] = Texts(changes.AddedPeriods),
        ["removed_periods"] = Texts(changes.RemovedPeriods),
        ["kept_patterns"] = Texts(changes.KeptPatterns),
        ["revised_periods"] = Texts(changes.RevisedPeriods),
    };

    /// <summary>Each dataset that a run read, as NAME@VERSION.</summary>
    public static IEnumerable<string> Versions(ScheduleRun run) =>
        run.Datasets.Select(input => $"{Names.Dataset(StudyBundle.DatasetName(input.Name)!).Name}@{input.DatasetVersion}");

    private static JsonObject Of(PeriodRange range) => new() { ["first"] = range.FirstLabel, ["last"] = range.LastLabel };

    private static JsonObject Of(RunShock shock) => new()
    {
        ["period"] = shock.Period,
        ["turbulence"] = shock.Turbulence,
        ["usual_turbulence"] = shock.Usual,
        ["entities"] = Texts(shock.Entities),
    };

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);
}
