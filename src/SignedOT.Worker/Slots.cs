using System.Diagnostics;
using System.Diagnostics.Metrics;
using Google.Protobuf;
using Microsoft.Extensions.Logging;
using SignedOT.Numerics.Threading;
using SignedOT.Protocol;

namespace SignedOT.Worker;

/// <summary>
/// Threads that take tasks in order, as far as memory allows. They are not the pool's, so that no amount of computing delays a heartbeat.
/// One that has no task to start helps with the loops of those that are running.
/// </summary>
internal sealed class Slots : IDisposable
{
    private static readonly Histogram<double> TaskSeconds =
        new Meter("SignedOT.Worker").CreateHistogram<double>("signedot.worker.task.duration", "s", "The time that each task took.");

    private readonly Func<TaskSpec, CancellationToken, TaskResult> _run;
    private readonly long _memoryBytes;
    private readonly ILogger _log;
    private readonly Queue<Job> _jobs = new();
    private readonly Crew _crew;
    private long _usedBytes;
    private long _tasksDone;
    private double _seconds;
    private bool _disposed;

    public Slots(Func<TaskSpec, CancellationToken, TaskResult> run, WorkerBudget budget, ILogger log)
    {
        (_run, _memoryBytes, _log, _crew) = (run, budget.TaskBytes, log, new Crew(_jobs));
        for (var slot = 0; slot < budget.Slots; slot++)
        {
            new Thread(Work) { IsBackground = true, Name = $"slot {slot}" }.Start();
        }
    }

    public (long Tasks, double Seconds) Totals
    {
        get
        {
            lock (_jobs)
            {
                return (_tasksDone, _seconds);
            }
        }
    }

    public void Add(Job job)
    {
        lock (_jobs)
        {
            _jobs.Enqueue(job);
            Monitor.PulseAll(_jobs);
        }
    }

    /// <inheritdoc cref="Job.Close"/>
    public void Close(IEnumerable<Job> jobs, bool interrupt)
    {
        lock (_jobs)
        {
            foreach (var job in jobs)
            {
                job.Close(interrupt);
            }

            Monitor.PulseAll(_jobs);
        }
    }

    public void Dispose()
    {
        lock (_jobs)
        {
            _disposed = true;
            Monitor.PulseAll(_jobs);
        }
    }

    private void Work()
    {
        _crew.Join();
        while (Take(out var index) is { } job)
        {
            var report = Run(job, index);
            lock (_jobs)
            {
                _usedBytes -= job.MemoryBytes;
                if (report is { HasResult: true })
                {
                    _tasksDone++;
                    _seconds += report.Seconds;
                }

                job.EndTask(report);
                if (_jobs.Count > 0)
                {
                    Monitor.PulseAll(_jobs);
                }
            }
        }
    }

    private Job? Take(out int index)
    {
        lock (_jobs)
        {
            while (!_disposed)
            {
                if (_jobs.TryPeek(out var job) && !job.HasTaskToStart)
                {
                    _jobs.Dequeue();
                }
                else if (job is not null && (_usedBytes == 0 || _usedBytes + job.MemoryBytes <= _memoryBytes))
                {
                    _usedBytes += job.MemoryBytes;
                    index = job.StartTask();
                    return job;
                }
                else if (!_crew.TryHelp())
                {
                    Monitor.Wait(_jobs);
                }
            }
        }

        index = 0;
        return null;
    }

    private TaskReport? Run(Job job, int index)
    {
        var start = Stopwatch.GetTimestamp();
        var report = new TaskReport { Index = index };
        try
        {
            var result = _run(job.Tasks[index], job.Revoked);
            report.Result = UnsafeByteOperations.UnsafeWrap(result.ToByteArray());
            report.Unconverged = result.Unconverged;
        }
        catch (Exception) when (job.Revoked.IsCancellationRequested)
        {
            return null;
        }
        catch (InvalidInputException error)
        {
            report.Refusal = error.Message;
        }
        catch (Exception error)
        {
            _log.TaskThrew(error);
            report.Error = error is OutOfMemoryException ? "The worker ran out of memory." : $"{error.GetType().Name}: {error.Message}";
        }

        report.Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        TaskSeconds.Record(report.Seconds);
        return report;
    }
}
