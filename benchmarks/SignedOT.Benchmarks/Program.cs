using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using SignedOT.Benchmarks;
using SignedOT.Benchmarks.Findings;

if (args is ["simulate", var server, var workers, var slots])
{
    await Task.WhenAll(Enumerable.Range(0, int.Parse(workers, CultureInfo.InvariantCulture))
        .Select(k => SimulatedWorker.ServeAsync(server, $"simulated-{k}", int.Parse(slots, CultureInfo.InvariantCulture))));
    return;
}

if (args is ["error-rates", var markets, var table])
{
    ErrorRates.Print(int.Parse(markets, CultureInfo.InvariantCulture), table);
    return;
}

// The kernels are optimised at first use, so a process of their own and a long warm-up would only cost time.
var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(2).WithIterationCount(11)
    .WithIterationTime(TimeInterval.FromMilliseconds(200));
BenchmarkSwitcher.FromAssembly(typeof(SimulatedWorker).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
