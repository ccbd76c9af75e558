using System.Reflection;
using SignedOT.Worker;

namespace SignedOT.Cluster.Tests.Dispatch;

public sealed class WorkerTests
{
    [Fact]
    public void A_worker_refers_to_nothing_that_reads_studies_or_tables()
    {
        static IEnumerable<string> Parts(Assembly assembly) => assembly.GetReferencedAssemblies()
            .Where(name => name.Name!.StartsWith("SignedOT.", StringComparison.Ordinal))
            .SelectMany(name => Parts(Assembly.Load(name)).Append(name.Name!["SignedOT.".Length..]));

        Assert.Equal(["Computation", "Connections", "Numerics", "Protocol"], Parts(typeof(WorkerHost).Assembly).Distinct().Order());
    }
}
