using System.Text.Json.Nodes;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Cli.Terminal;

/// <summary>What a study's stress test will take, whatever is stored already.</summary>
internal sealed class StressWork
{
    private readonly StressPlan _stress;
    private readonly long _networks;
    private readonly long _scenarios;
    private readonly long _storedBytes;
    private readonly double _seconds;

    private StressWork(Plan plan)
    {
        _stress = plan.Stress;
        foreach (var (label, spec, bytes, seconds) in StressStage.Tasks(plan))
        {
            // A learned reference has maximum entropy beside it.
            var networks = label.HasReference && !label.HasPart && plan.References[label.Reference].Learns() ? 2 : 1;
            (Tasks, MemoryBytes) = (Tasks + 1, Math.Max(MemoryBytes, bytes));
            (_networks, _seconds) = (_networks + (spec.Stress.Draws?.Count ?? networks), _seconds + (networks * seconds));
        }

        (_scenarios, _storedBytes) = (_networks * plan.Scenarios(), _networks * _stress.SummaryBytes(plan.RowLabels.Count));
    }

    public long Tasks { get; }

    public long MemoryBytes { get; }

    public IEnumerable<(string, string?)> Facts =>
    [
        ("Stress test", $"{Phrase.Count(_stress.Models.Count, "model")} and {Phrase.Count(_stress.Shocks.Count, "shock")} at "
            + Phrase.Count(_stress.Dates.Count, "date")
            + (_stress.Draws > 0 ? $", with {Phrase.Count(_stress.Draws, "draw")} for each date and reference" : "")),
        ("", $"{Phrase.Count(_scenarios, "scenario")} on {Phrase.Count(_networks, "network")}, in {Phrase.Count(Tasks, "task")}"),
        ("", $"very roughly {Amounts.Duration(TimeSpan.FromSeconds(_seconds))} on one slot, and {Amounts.Bytes(_storedBytes)} to store"),
    ];

    public static StressWork? Of(Plan plan) => plan.Stress is null ? null : new StressWork(plan);

    public JsonObject ToJson() => new()
    {
        ["dates"] = _stress.Dates.Count,
        ["draws"] = _stress.Draws,
        ["networks"] = _networks,
        ["scenarios"] = _scenarios,
        ["tasks"] = Tasks,
        ["slot_seconds"] = Math.Round(_seconds, 1),
        ["stored_bytes"] = _storedBytes,
    };
}
