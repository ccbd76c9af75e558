using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>Gives each piece that has no column of periods the period in its name.</summary>
internal sealed class PiecePeriods(TableSource source, TableShape shape, Findings findings)
{
    public List<Layout> Assign(List<Piece> chosen)
    {
        if (chosen is [var only] && (!source.IsSeries || !shape.HasPeriods))
        {
            return [only.Layout!];
        }

        if (!shape.HasPeriods)
        {
            findings.Problem(source.NamedAt, $"{source.Name} is {chosen.Count} files, and this table has no periods. Name one file.");
            return [];
        }

        // The innermost name is the likeliest, but 2019.xlsx may have the sheets Q1 to Q4.
        var dates = PeriodNames.Dates(chosen.ConvertAll(piece => piece.Path));
        if (dates.Any(own => own.Count == 0) || dates.DistinctBy(own => own[^1]).Count() < dates.Length)
        {
            dates = PeriodNames.Dates(chosen.ConvertAll(piece => piece.FullPath));
        }

        var periods = Array.ConvertAll(dates, own => own.LastOrDefault());
        CheckSeveralDates([.. chosen.Zip(dates).Where(piece => !piece.First.Layout!.HasPeriods && piece.Second.Count > 0)]);
        return [.. chosen.Select((piece, k) =>
        {
            piece.Layout!.Header.Source = source with { Name = piece.Name(alone: false) };
            if (!piece.Layout.HasPeriods && periods[k] is null && chosen.Count > 1)
            {
                findings.Problem(new Place(piece.Name(alone: false)),
                    "It has no column of periods, and its name has no period that sets it "
                    + "apart from the others. Put one such as 2019Q1 or 2019-03-31 in each name.");
            }

            return piece.Layout.HasPeriods ? piece.Layout : piece.Layout with { NamedPeriod = periods[k] };
        })];
    }

    // A revision is dated after its period. So the last date is in real doubt where the earliest would put the pieces in another order.
    private void CheckSeveralDates(List<(Piece Piece, List<string> Dates)> named)
    {
        var byLast = named.OrderBy(each => PeriodNames.Span(each.Dates[^1]).Last).ToList();
        var keepsOrder = byLast.SequenceEqual(byLast.OrderBy(each => each.Dates.Min(date => PeriodNames.Span(date).Last)));
        var doubtful = named.FindAll(each => each.Dates.Count > 1);
        foreach (var (piece, dates) in doubtful.Take(keepsOrder ? 1 : doubtful.Count))
        {
            var has = $"{(piece.Block is null ? "name" : "title")} has the dates {Phrase.Labels(dates)}";
            if (keepsOrder)
            {
                findings.Warning($"{piece.Name(alone: false)}: its {has}, and the last was taken for its period"
                    + $"{(doubtful.Count > 1 ? $", as in {Phrase.Count(doubtful.Count - 1, "other piece")}" : "")}. If that is wrong, "
                    + "leave only the period there.");
            }
            else
            {
                findings.Problem(new Place(piece.Name(alone: false)), $"Its {has}, and the order of the periods depends on which is "
                    + "meant. Leave only its period there, or give the table a column of periods.");
            }
        }
    }
}
