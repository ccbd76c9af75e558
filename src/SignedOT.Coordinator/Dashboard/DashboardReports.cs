using SignedOT.Coordinator.Submission;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dashboard;

/// <summary>Builds reports one at a time and keeps the last few, because each rebuilds whole couplings and can take seconds.</summary>
internal sealed class DashboardReports(DashboardOptions options, StudyReader reader) : IDisposable
{
    private const int Kept = 4;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly List<(StudyRun Run, byte[] Page)> _latest = [];

    /// <summary>The study must have ended. A retry is another run, and so gets another report.</summary>
    public async Task<byte[]> ReadAsync(StudyRecord study, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            if (_latest.Find(report => report.Run == study.Run).Page is { } kept)
            {
                return kept;
            }

            using var page = new MemoryStream();
            await options.WriteReport(await reader.ArchiveAsync(study, cancellation), page, cancellation);
            if (_latest.Count == Kept)
            {
                _latest.RemoveAt(0);
            }

            _latest.Add((study.Run, page.ToArray()));
            return _latest[^1].Page;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
