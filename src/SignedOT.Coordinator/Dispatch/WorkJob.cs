using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// A job in the window. It may run twice, or after its study has ended, and must then do no harm. Quartz stores the names of the
/// subclasses with unfinished jobs, so renaming one needs a migration.
/// </summary>
internal abstract class WorkJob(Claims claims, ILogger log) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        var key = context.JobDetail.Key;
        var work = JobNames.Parse(key);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        claims.Begin(new Claim(key, work.Run, this is PlanJob ? null : 0), stop);
        var retrying = true;
        try
        {
            await RunAsync(work, stop.Token);
            (retrying, claims.StoreTrouble) = (false, null);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The study was stopped, or this replica is stopping. Whatever is still to do is in the store.
            retrying = false;
        }
        catch (StoreException error)
        {
            claims.StoreTrouble = error.Message;
            log.StoreFailed(work.Run.Study, error.Message);
            throw new JobExecutionException(error.Message);
        }
        finally
        {
            claims.End(key, retrying);
        }
    }

    protected abstract Task RunAsync(BatchId work, CancellationToken cancellation);
}
