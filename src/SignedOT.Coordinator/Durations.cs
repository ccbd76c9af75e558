using Google.Protobuf.WellKnownTypes;

namespace SignedOT.Coordinator;

internal static class Durations
{
    private const double Century = 100 * 365.25 * 86_400;

    /// <summary>Never throws, whatever a worker reported or an estimate came to.</summary>
    public static Duration FromSeconds(double seconds) =>
        Duration.FromTimeSpan(TimeSpan.FromSeconds(seconds > 0 ? Math.Min(seconds, Century) : 0));
}
