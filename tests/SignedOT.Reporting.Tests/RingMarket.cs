using System.Globalization;

namespace SignedOT.Reporting.Tests;

/// <summary>Eight banks in a ring, each of which lends to the next and to the third. Levels are whole, so their sums are exact.</summary>
internal static class RingMarket
{
    private const int Banks = 8;

    public static bool Deals(string from, string to) => (to[0] - from[0] + Banks) % Banks is 1 or 3;

    /// <param name="periods">Years from 2000 on, after the first date.</param>
    /// <param name="circling">How much more each year goes from A to C and from B to D, in place of from A to D and from B to C.</param>
    public static string Flows(int periods, int circling = 0)
    {
        var (random, lines) = (new Random(1), new List<string> { "period,from,to,value" });
        for (var date = 0; date <= periods; date++)
        {
            foreach (var (from, to) in from a in "ABCDEFGH" from b in "ABCDEFGH" where a != b select ($"{a}", $"{b}"))
            {
                var moved = circling * date * ($"{from}{to}" switch { "AC" or "BD" => 1, "AD" or "BC" => -1, _ => 0 });
                var level = (Deals(from, to) ? random.Next(800, 1200) : random.Next(10, 20)) + moved;
                lines.Add(string.Create(CultureInfo.InvariantCulture, $"{2000 + date},{from},{to},{level}"));
            }
        }

        return string.Join('\n', lines);
    }
}
