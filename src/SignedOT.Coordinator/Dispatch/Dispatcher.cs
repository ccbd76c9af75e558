using SignedOT.Protocol;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>Matches the errands of this replica's running jobs with its workers. It holds nothing that a restart needs.</summary>
internal sealed class Dispatcher
{
    private readonly Lock _gate = new();
    private readonly List<WorkerLink> _workers = [];
    private readonly List<Errand> _waiting = [];

    /// <summary>Of the workers that take new work.</summary>
    public List<WorkerOffer> Offers()
    {
        lock (_gate)
        {
            return [.. _workers.Where(worker => !worker.Draining).Select(worker => worker.Offer)];
        }
    }

    public List<WorkerStatus> Statuses(string coordinator)
    {
        lock (_gate)
        {
            return [.. _workers.Select(worker => worker.Status(coordinator))];
        }
    }

    /// <summary>Returns when each errand was reported on, or lost its worker, or has no worker here that could ever take it.</summary>
    public async Task RunAsync(IReadOnlyList<Errand> errands, CancellationToken cancellation)
    {
        Change(() => _waiting.AddRange(errands));
        try
        {
            await Task.WhenAll(errands.Select(errand => errand.Ended)).WaitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            Change(() =>
            {
                foreach (var errand in errands.Where(errand => !_waiting.Remove(errand)))
                {
                    _workers.ForEach(worker => worker.Revoke(errand));
                }
            });
            throw;
        }
    }

    public void Join(WorkerLink worker) => Change(() => _workers.Add(worker));

    public void Record(WorkerLink worker, AssignmentReport report) => Change(() => worker.Record(report));

    public void Drain(WorkerLink worker) => Change(() => worker.Draining = true);

    /// <param name="worker">One that has joined.</param>
    /// <param name="loss">How it was lost, or null if it left in good order and its tasks are not under suspicion.</param>
    public void Leave(WorkerLink worker, Loss? loss) => Change(() =>
    {
        _workers.Remove(worker);
        foreach (var errand in worker.Errands)
        {
            errand.Loss = loss;
            errand.End();
        }
    });

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            if (_waiting.Count > 0)
            {
                Place();
            }
        }
    }

    private void Place()
    {
        var open = _workers.FindAll(worker => !worker.Draining);
        var largest = open.Count == 0 ? -1 : open.Max(worker => worker.Offer.MemoryBytes);
        foreach (var errand in InTurn())
        {
            // A broken worker fails quickly and so is always the idlest. It must not use up a task's last attempts.
            var choosy = errand.Alone && _workers.Exists(worker => worker.Fits(errand.MemoryBytes) && !worker.IsErring);
            bool Suits(WorkerLink worker) => worker.Fits(errand.MemoryBytes) && !(choosy && worker.IsErring);
            if (errand.MemoryBytes > largest)
            {
                _waiting.Remove(errand);
                errand.End();
            }
            else if (LeastLoaded(open, worker => Suits(worker) && worker.HasRoomFor(errand)) is { } taker)
            {
                _waiting.Remove(errand);
                taker.Assign(errand);
            }
            else if (LeastLoaded(open, Suits) is { } awaited)
            {
                // Later errands must leave this worker be, or one that needs much of it would never see it empty enough.
                open.Remove(awaited);
            }
        }
    }

    /// <summary>In order of arrival, but a study that has nothing running goes first.</summary>
    private List<Errand> InTurn()
    {
        var running = _workers.SelectMany(worker => worker.Errands).Select(errand => errand.Study).ToHashSet();
        return [.. _waiting.Where(errand => !running.Contains(errand.Study)), .. _waiting.Where(errand => running.Contains(errand.Study))];
    }

    private static WorkerLink? LeastLoaded(List<WorkerLink> workers, Func<WorkerLink, bool> suits)
    {
        WorkerLink? best = null;
        foreach (var worker in workers)
        {
            best = (best is null || worker.Load < best.Load) && suits(worker) ? worker : best;
        }

        return best;
    }
}
