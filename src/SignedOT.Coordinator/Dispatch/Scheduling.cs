using Microsoft.Extensions.DependencyInjection;
using Quartz;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>Quartz's settings.</summary>
internal static class Scheduling
{
    // A job waits for its worker without a thread, so this only has to exceed any window, with room for cron.
    private const int JobsAtOnce = 100_000;

    public static void AddScheduler(this IServiceCollection services, Replica replica, Database database) => services.AddQuartz(quartz =>
    {
        quartz.ConfigureScheduler(scheduler =>
        {
            scheduler.InstanceName = "signedot";
            scheduler.InstanceId = replica.IsClustered ? replica.Id : QuartzSchedulerOptions.DefaultInstanceId;
            scheduler.IdleWaitTime = TimeSpan.FromSeconds(1);
            scheduler.MaxBatchSize = 64;
            scheduler.ShutdownJobInterruption = ShutdownJobInterruption.Always;
            scheduler.PropagateTraceContext = false;
        });
        quartz.UseDefaultThreadPool(JobsAtOnce);

        // The default, because a recovered job loses its trigger's policy. Running out fails no task, as an outage is not a task's
        // fault: the job goes, and its work is scheduled afresh.
        quartz.UseDefaultRetryPolicy(RetryPolicy.Exponential(20, TimeSpan.FromMilliseconds(100), 2, TimeSpan.FromSeconds(3), 0.2));
        if (replica.IsServer)
        {
            quartz.UsePersistentStore(store => Persist(store, database));
        }
        else
        {
            // A single command must neither fire the store's schedules nor pay for opening them. Its work resumes from the store alone.
            quartz.UseInMemoryStore();
        }
    });

    private static void Persist(IPersistentStoreBuilder store, Database database)
    {
        if (database is PostgresDatabase postgres)
        {
            store.UsePostgres(source => source.DataSourceFactory = _ => postgres.Source);
            store.UseClustering(cluster =>
            {
                cluster.CheckinInterval = TimeSpan.FromSeconds(1);
                cluster.CheckinMisfireThreshold = TimeSpan.FromSeconds(3);
            });
        }
        else
        {
            store.UseSqlite(((SqliteDatabase)database).SchedulerConnectionString());
        }

        store.ProvisionSchema().ConfigureStore(settings =>
        {
            settings.RecoverFiringsCancelledByShutdown = true;
            settings.StoreJobDataAsStrings = true;
            settings.DbRetryInterval = TimeSpan.FromSeconds(1);
            settings.UseBackgroundThreads = true;
        });
    }
}
