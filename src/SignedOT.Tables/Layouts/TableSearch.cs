using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Finds a table among files, their members and sheets, and the blocks of a sheet: one of them, or one for each period.</summary>
internal sealed class TableSearch(TableSource source, TableShape shape, Findings findings)
{
    private const int SampledRows = 50;

    /// <returns>The layout of each piece, or null after a problem.</returns>
    public static List<Layout>? Find(
        IReadOnlyList<TableFile> files, TableSource source, TableShape shape, Allowance allowance, Findings findings)
    {
        var (search, problems, chosen) = (new TableSearch(source, shape, findings), findings.ProblemCount, new List<Piece>());
        foreach (var file in files)
        {
            try
            {
                chosen.AddRange(search.Choose(file, search.Pieces(file, allowance.ForOneFile())));
            }
            catch (UnreadableFileException error)
            {
                findings.Problem(new Place(file.Name, error.Line), error.Message);
            }
        }

        var layouts = findings.ProblemCount == problems ? new PiecePeriods(source, shape, findings).Assign(chosen) : [];
        layouts.ForEach(layout => LayoutChecks.Check(layout, shape, findings));
        return findings.ProblemCount == problems ? layouts : null;
    }

    /// <summary>Every layout that a file has for this shape, unchecked.</summary>
    public static IEnumerable<Layout> Readings(TableFile file, TableSource source, TableShape shape)
    {
        try
        {
            return new TableSearch(source, shape, new Findings()).Pieces(file, new Allowance().ForOneFile())
                .Select(piece => piece.Layout).OfType<Layout>();
        }
        catch (UnreadableFileException)
        {
            return [];
        }
    }

    private List<Piece> Pieces(TableFile file, Allowance allowance)
    {
        var pieces = new List<Piece>();
        foreach (var part in FileFormats.Open(file, source, allowance))
        {
            var piece = new Piece(file.Name, part);
            try
            {
                foreach (var whole in part.Grids(piece.Findings))
                {
                    var grid = (source.Range is null ? whole : whole.Cut(source.Range)).Unpacked();
                    piece.Grids.Add(grid);
                    if (LayoutSearch.Match(grid, source with { Name = piece.Name(alone: true) }, shape) is { } layout)
                    {
                        piece = piece with { Layout = layout };
                        break;
                    }
                }
            }
            catch (UnreadableFileException error)
            {
                piece = piece with { Error = error };
            }

            pieces.AddRange(piece.Layout is null ? [piece] : Blocks.Of(piece.Layout, shape)
                .Select(block => piece with { Layout = block.Layout, Block = block.Range is null ? null : block, Grids = [block.Grid] }));
        }

        return pieces;
    }

    private List<Piece> Choose(TableFile file, List<Piece> pieces)
    {
        var fitting = pieces.FindAll(piece => piece.Layout is not null);
        if (fitting.Count == 0)
        {
            Explain(file.Name, pieces);
            return [];
        }

        var periods = pieces.Zip(PeriodNames.Find(pieces.ConvertAll(piece => piece.Path))).Where(piece => piece.Second is not null)
            .ToList();
        var dated = periods.FindAll(piece => piece.First.Layout is { HasPeriods: false });
        var isDatedByNames = shape.HasPeriods && dated.Count > 0 && periods.Count > 1
            && dated.DistinctBy(piece => piece.Second).Count() == dated.Count && (dated.Count > 1 || fitting.Count == 1);
        if (!isDatedByNames && fitting.Count > 1 && !HaveOwnPeriods(fitting))
        {
            RefuseChoice(file, fitting);
            return [];
        }

        var chosen = isDatedByNames ? dated.ConvertAll(piece => piece.First) : fitting;
        var read = periods.FindAll(piece => shape.HasPeriods && chosen.Contains(piece.First));
        var lacking = periods.FindAll(
            piece => piece.First.Layout is null && read.Count > 0 && !read.Exists(own => own.Second == piece.Second));
        foreach (var (piece, period) in lacking.Where(piece => isDatedByNames || IsOfSeries(piece!, read!)))
        {
            Explain(piece.Name(alone: false), [piece]);
            findings.Problem(new Place(piece.Name(alone: false)), $"By its name it holds {period}. To do without it, pick the others "
                + $"with '{(piece.Block is not null ? "range" : piece.Part.Member is null ? "sheet" : "member")}'.");
        }

        Announce(file, pieces, chosen, lacking.ConvertAll(piece => piece.First));
        return chosen;
    }

    // Beside pieces that have their own periods, a date in a name may as well be that of a manual or of another table.
    private static bool IsOfSeries((Piece Piece, string Period) failed, List<(Piece Piece, string Period)> read)
    {
        static string Words((Piece Piece, string Period) named) =>
            string.Concat(named.Piece.Path.Replace(named.Period, "", StringComparison.Ordinal).Where(char.IsLetter)).ToUpperInvariant()
            + Path.GetExtension(named.Piece.Part.Member)?.ToUpperInvariant();

        return read.Exists(own => Words(own) == Words(failed) || (read.Count > 1 && failed.Piece.Grids.Exists(grid =>
            RowsWithNumbers(grid).Any(row => grid.FilledWidth(row) == own.Piece.Layout!.Header.Names.Length))));
    }

    private static IEnumerable<int> RowsWithNumbers(Grid grid) => Enumerable.Range(0, Math.Min(grid.Rows, SampledRows))
        .Where(row => Enumerable.Range(1, grid.Width(row) - 1).Any(column => NumberText.Read(grid[row, column]).IsNumber));

    // Each has periods that no other has, as where a long series is cut into decades.
    private static bool HaveOwnPeriods(List<Piece> pieces)
    {
        var periods = pieces.Select(piece => piece.Layout!).Select(layout => !layout.HasPeriods ? [] : layout.IsWide
            ? layout.Across[Role.Period]
            : layout.Key(Role.Period, layout.Header.AllRows()).Labels)
            .Select(labels => labels.Select(label => Period.Parse(label, DateOrder.DayFirst) ?? Period.Parse(label, DateOrder.MonthFirst))
                .OfType<Period>().ToList()).ToList();
        var spans = periods.Where(own => own.Count > 0)
            .Select(own => (First: own.Min(period => period.First), Last: own.Max(period => period.Last)))
            .Order().ToList();
        return spans.Count == pieces.Count && spans.Zip(spans.Skip(1)).All(pair => pair.First.Last < pair.Second.First);
    }

    private void RefuseChoice(TableFile file, List<Piece> fitting)
    {
        var (members, sheets) = (fitting.Select(piece => piece.Part.Member).Distinct().ToList(),
            fitting.Select(piece => piece.Part.Sheet).Distinct().ToList());
        var (kind, key, names) = members.Count > 1 ? ("members", "member", members) : ("sheets", "sheet", sheets);
        findings.Problem(new Place(file.Name), names.Count > 1
            ? $"The {kind} {Phrase.Labels(names.OfType<string>(), 20)} could each be this table. Name one: {{file: {file.Name}, "
                + $"{key}: NAME}}."
                + (shape.HasPeriods ? " Where there is one for each period, a pattern such as \"Assets *\" picks several." : "")
            : $"There are {fitting.Count} tables here: {Phrase.List(fitting.Select(piece => piece.Block!.ToString()), 12)}. Name one: "
                + $"{{file: {file.Name}, range: {fitting[0].Block!.Range}}}.");
    }

    private void Announce(TableFile file, List<Piece> pieces, List<Piece> chosen, List<Piece> lacking)
    {
        chosen.ForEach(piece => findings.Append(piece.Findings));
        if (chosen is [{ Part: var part }]
            && (part.Member is not null ? source.Member is null && pieces.Count > 1 : part.HasOtherSheets && source.Sheet is null))
        {
            findings.Note(
                $"{file.Name}: the table was taken from the {(part.Member is null ? "sheet" : "member")} {Phrase.Quote(chosen[0].Title)}.");
        }

        if (pieces.FindAll(piece => (piece.Layout is not null || piece.Block is not null) && !chosen.Contains(piece)) is [_, ..] others)
        {
            findings.Warning(
                $"{file.Name}: passed over {Phrase.Labels(others.Select(piece => piece.Title))}, which has data but is not one "
                + "of the periods.");
        }

        if (pieces.FindAll(piece => piece.Layout is null && piece.Block is null) is [_, ..] skipped)
        {
            var names = skipped.Select(
                piece => piece.Part is { Member: { } member, HasOtherSheets: true } ? $"{member}/{piece.Part.Sheet}" : piece.Title);
            var mayBePeriod = skipped.Intersect(lacking).Any(piece => piece.Grids.Exists(grid => RowsWithNumbers(grid).Any()));
            Action<string> report = mayBePeriod ? findings.Warning : findings.Note;
            report($"{file.Name}: passed over {Phrase.Labels(names, 20)}, where no such table was found.");
        }

        foreach (var (key, what, isIdle) in new[]
        {
            ("sheet", "workbook", source.Sheet is not null && pieces.TrueForAll(piece => piece.Part.Sheet is null)),
            ("member", "zip archive", source.Member is not null && pieces.TrueForAll(piece => piece.Part.Member is null)),
        })
        {
            if (isIdle)
            {
                findings.Warning($"{file.Name}: '{key}' changes nothing here, since this is no {what}.");
            }
        }
    }

    private void Explain(string name, List<Piece> pieces)
    {
        if (pieces.TrueForAll(piece => piece.Error is not null) && pieces is [{ Error: { } error } first, ..])
        {
            findings.Problem(new Place(first.Name(alone: true), error.Line), error.Message);
            return;
        }

        pieces.ForEach(piece => findings.Append(piece.Findings));
        LayoutSearch.ExplainFailure([.. pieces.SelectMany(piece => piece.Grids)], source with { Name = name }, shape, findings);
    }
}
