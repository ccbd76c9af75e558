namespace SignedOT.Client;

/// <summary>How much of a plan's first stage, its solves and baselines, a store holds already.</summary>
/// <param name="Tasks">All of the stage's tasks.</param>
/// <param name="Stored">Those that have a result.</param>
/// <param name="NewPeriods">The positions of the periods that have a task without one, ascending.</param>
internal sealed record StoredWork(long Tasks, long Stored, IReadOnlyList<int> NewPeriods);
