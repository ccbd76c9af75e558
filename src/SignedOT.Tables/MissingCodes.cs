using System.Globalization;
using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Tables;

/// <summary>Notices numbers that seem to stand for a withheld value, such as -1 or -999.</summary>
internal static class MissingCodes
{
    private static readonly double[] Codes =
        [-99999999, -9999999, -999999, -99999, -9999, -8888, -999.9, -999, -888, -99.9, -99, -88, -9, -8, -7, -6, -5, -4, -3, -2, -1];

    /// <returns>For each suspect code, how many cells have it and the first of them.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<(double Code, int Count, int First)> Suspects(Table table)
    {
        var (values, counts, firsts) = (table.Values, new int[Codes.Length], new int[Codes.Length]);
        var least = 0.0;
        for (var cell = 0; cell < values.Length; cell++)
        {
            // Once there are true negatives, only a code below them all is told from them.
            if (values[cell] < least)
            {
                if (Array.IndexOf(Codes, values[cell]) is not (>= 0 and var code))
                {
                    least = values[cell];
                }
                else if (counts[code]++ == 0)
                {
                    firsts[code] = cell;
                }
            }
        }

        var found = new List<(double Code, int Count, int First)>();
        for (var code = 0; code < Codes.Length; code++)
        {
            if (counts[code] > 0 && (least == 0 || (counts[code] > 1 && Codes[code] <= -999 && Codes[code] < least)))
            {
                found.Add((Codes[code], counts[code], firsts[code]));
            }
        }

        // Among small numbers, -2 and -3 are as likely to be what they say.
        return found.Count is 0 or > 3 || (found.Exists(code => code.Code is > -9 and < -1) && !AreMostlyLarge(values)) ? [] : found;
    }

    public static void Warn(Table table, Findings findings)
    {
        if (Suspects(table) is not [_, ..] suspects)
        {
            return;
        }

        var (count, codes) = (suspects.Sum(code => code.Count),
            suspects.ConvertAll(code => code.Code.ToString(CultureInfo.InvariantCulture)));
        var which = count == table.Values.Count(value => value < 0) ? "the only negative values are all" : "the lowest values are all";
        findings.Warning($"{table.File}: {which} exactly {Phrase.Either(codes)} ({Phrase.Count(count, "cell")}, the first on "
            + $"{table.LineOf(suspects.Min(code => code.First))}), as a code for a withheld number would be. They were read as amounts. "
            + $"If they are missing values, add 'missing_codes: [{string.Join(", ", codes)}]' under data.");
    }

    private static bool AreMostlyLarge(double[] values) =>
        values.Count(value => value is > 20 and < Table.NoRow) > values.Count(value => value is > 0 and <= 20);
}
