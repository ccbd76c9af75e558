using System.Text;
using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Store.Databases;
using SignedOT.Studies;

namespace SignedOT.Schedules.Tests.Rigs;

/// <summary>A coordinator's process, with tokens, and a client of it. The sandbox's later commands go to it too.</summary>
internal sealed class Server(Sandbox box, ChildProcess process, string url) : IDisposable
{
    public const string ClientToken = "the-token-of-the-clients";
    public const string WorkerToken = "the-token-of-the-workers";

    /// <summary>A time that no test lives to see.</summary>
    public const string Never = "0 0 0 1 1 ? 2099";

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public ChildProcess Process => process;

    public string Url => url;

    public ClusterClient Client { get; } = new(new ConnectionOptions([url]) { Token = ClientToken });

    public ScheduleClient Schedules => new(Client, Cancellation);

    public static async Task<Server> StartAsync(Sandbox box, params string[] options)
    {
        box.Environment["SIGNEDOT_TOKEN"] = box.Environment["SIGNEDOT_CLIENT_TOKEN"] = ClientToken;
        box.Environment["SIGNEDOT_WORKER_TOKEN"] = WorkerToken;
        var (process, url) = await box.StartCoordinatorAsync(options.Contains("--database") ? options : ["--store", "cluster", .. options]);
        box.Environment["SIGNEDOT_SERVER"] = url;
        return new Server(box, process, url);
    }

    /// <summary>Changes the sandbox's SQLite store, which no coordinator may be serving.</summary>
    public static async Task EditStoreAsync(Sandbox box, string sql, long argument)
    {
        await using var database = new SqliteDatabase(box["cluster"], SqliteMode.Fast);
        await database.OpenAsync(Cancellation);
        Assert.NotEqual(0, await database.ExecuteAsync(sql, [argument], Cancellation));
    }

    /// <summary>Asks again and again until the answer meets a condition.</summary>
    public static async Task<T> UntilAsync<T>(Func<Task<T>> ask, Func<T, bool> condition)
    {
        var end = DateTime.UtcNow + ChildProcess.Patience;
        while (true)
        {
            var answer = await ask();
            if (condition(answer))
            {
                return answer;
            }

            Assert.True(DateTime.UtcNow < end, $"The wait ran out. The last answer was {answer}");
            await Task.Delay(100, Cancellation);
        }
    }

    public ChildProcess StartWorker(string name = "worker") =>
        box.Start("worker", "--server", url, "--token", WorkerToken, "--slots", "2", "--name", name);

    public Task PutAsync(string csv, string name = "totals") =>
        new DatasetClient(Client).PutAsync(name, new InputFile("table.csv", Encoding.UTF8.GetBytes(csv)), Cancellation);

    public Task<Schedule> AddAsync(string name, string cron = Never, int keep = 0, string study = Panel.Study) =>
        Schedules.AddAsync(new ScheduleDefinition { Name = name, Cron = cron, KeepRuns = keep }, Panel.Bundle(study), replace: true);

    /// <summary>Triggers a run, and waits for its end.</summary>
    public async Task<ScheduleRun> RunAsync(string name) => await EndOfAsync(await Schedules.TriggerAsync(name));

    public Task<ScheduleRun> EndOfAsync(ScheduleRun run) =>
        UntilAsync(() => Schedules.RunAsync(run.Schedule, run.Number), now => now.EndTime is not null);

    /// <summary>The earliest first.</summary>
    public async Task<List<ScheduleRun>> HistoryAsync(string name) =>
        await Schedules.HistoryAsync(name).Reverse().ToListAsync(Cancellation);

    public void Dispose() => Client.Dispose();
}
