using Microsoft.Extensions.DependencyInjection;
using Quartz;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>Quartz's settings.</summary>
internal static class Scheduling
{
    // A job waits for its worker without a thread, so this only has to exceed any window, with room for cron.
    private const int JobsAtOnce = 100_000;

    /// <summary>For a server, whose jobs outlast it in the database.</summary>
    public static void AddScheduler(this IServiceCollection services, Replica replica, Database database) =>
        services.AddQuartz(quartz => Configure(quartz, replica).UsePersistentStore(store => Persist(store, database)));

    /// <summary>For a single command, which must not fire the store's schedules. Its work resumes from the store alone.</summary>
    public static void AddSchedulerInMemory(this IServiceCollection services, Replica replica) =>
        services.AddQuartz(quartz => Configure(quartz, replica).UseInMemoryStore());

    private static IQuartzBuilder Configure(IQuartzBuilder quartz, Replica replica)
    {
        quartz.ConfigureScheduler(scheduler =>
        {
            // Replicas of another release have jobs of their own, which they alone can understand.
            scheduler.InstanceName = $"signedot-{Wire.ProtocolVersion}";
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
        return quartz;
    }

    private static void Persist(IPersistentStoreBuilder store, Database database)
    {
        if (database is PostgresDatabase postgres)
        {
            store.UsePostgres(source => source.DataSourceFactory = _ => postgres.SchedulerSource);
            store.ConfigureStore(settings =>
            {
                // Longer than a frozen replica can hold a lock.
                settings.CommandTimeout = TimeSpan.FromSeconds(15);
                settings.IsTransient = error => postgres.Heed(error.GetBaseException());
                if (postgres.IsBehindPooler)
                {
                    // There no setting outlasts a transaction, so each one takes Quartz's lock, and limits itself as it does.
                    settings.LockFreeFiringRounds = false;
                    settings.SelectWithLockSql = $"SELECT {PostgresDatabase.LimitIdleTransaction} FROM {{0}}LOCKS "
                        + "WHERE SCHED_NAME = @schedulerName AND LOCK_NAME = @lockName FOR UPDATE";
                }
            });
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
