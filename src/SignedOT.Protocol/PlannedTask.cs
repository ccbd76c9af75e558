namespace SignedOT.Protocol;

/// <summary>A task as planning hands it to the coordinator.</summary>
/// <param name="Label">Where it stands in the study.</param>
/// <param name="Spec">What to compute. Under a megabyte: anything larger is in a blob.</param>
/// <param name="MemoryBytes">What one slot needs to run it.</param>
/// <param name="Seconds">A rough time on one core, for sizing batches.</param>
internal sealed record PlannedTask(TaskLabel Label, TaskSpec Spec, long MemoryBytes, double Seconds);
