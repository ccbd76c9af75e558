using SignedOT.Protocol;
using TimeZoneConverter;

namespace SignedOT.Coordinator.Schedules;

/// <summary>Finds a zone by its IANA name, on Windows too. There .NET needs ICU for that, which this program does without.</summary>
internal static class TimeZones
{
    /// <returns>The zone, and the name to store, which means the same on any system.</returns>
    /// <exception cref="InvalidInputException">There is no such zone.</exception>
    public static (string Name, TimeZoneInfo Rules) Get(string name) => Find(name) ?? throw new InvalidInputException(
        $"{Phrase.Quote(name)} is not a time zone that this machine knows. Give an IANA name, such as Europe/Berlin.");

    public static (string Name, TimeZoneInfo Rules)? Find(string name) =>
        Find(name, id => TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : null);

    /// <param name="name">As the user wrote it.</param>
    /// <param name="system">Finds a zone by the operating system's own name for it.</param>
    public static (string Name, TimeZoneInfo Rules)? Find(string name, Func<string, TimeZoneInfo?> system) =>
        system(name) is { } zone ? (zone.Id, zone)
        : TZConvert.TryIanaToWindows(name, out var id) && system(id) is { } same ? (name, same)
        : null;
}
