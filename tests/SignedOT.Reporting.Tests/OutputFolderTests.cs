using SignedOT.Protocol;
using SignedOT.Reporting.Folder;

namespace SignedOT.Reporting.Tests;

public sealed class OutputFolderTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_new_export_removes_what_the_last_one_wrote_and_nothing_else()
    {
        Export("old", "solves.csv", "couplings.csv");
        _folder.Write("notes.txt", "mine");
        _folder.Write("entities.csv", "mine");

        Export("new", "solves.csv", "bands.csv");

        Assert.Equal(["bands.csv new", "entities.csv mine", "notes.txt mine", "solves.csv new"], Contents());
    }

    [Theory]
    [InlineData("entities.csv")]
    [InlineData("manifest.json")]
    public void A_file_that_no_export_wrote_is_not_replaced(string name)
    {
        _folder.Write(name, "[1]");

        var error = Assert.Throws<InvalidInputException>(() => Export("new", "entities.csv"));

        Assert.Contains(name, error.Message, StringComparison.Ordinal);
        Assert.Equal("[1]", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(_folder.Path))));
    }

    [Fact]
    public void An_edited_manifest_cannot_claim_other_files()
    {
        _folder.Write("notes.txt", "mine");
        _folder.Write("manifest.json", ManifestOf("notes.txt"));

        Export("new", "solves.csv");

        Assert.Equal(["notes.txt mine", "solves.csv new"], Contents());
    }

    [Fact]
    public void An_export_that_is_not_committed_leaves_the_earlier_one_whole()
    {
        Export("old", "solves.csv");

        Stage("new", "solves.csv", "bands.csv").Dispose();

        Assert.Equal(["solves.csv old"], Contents());
    }

    [Fact]
    public void A_swap_that_was_killed_half_way_is_undone_by_the_next_export()
    {
        var work = OutputFolder.WorkName;
        Directory.CreateDirectory(_folder[$"{work}/incoming"]);
        Directory.CreateDirectory(_folder[$"{work}/outgoing"]);
        _folder.Write($"{work}/outgoing/manifest.json", ManifestOf("solves.csv"));
        _folder.Write($"{work}/outgoing/solves.csv", "old");
        _folder.Write($"{work}/incoming/manifest.json", ManifestOf("solves.csv", "bands.csv"));
        _folder.Write($"{work}/incoming/bands.csv", "new");
        _folder.Write("solves.csv", "new");

        OutputFolder.Open(_folder.Path, ["solves.csv"]).Dispose();

        Assert.Equal(["solves.csv old"], Contents());
        Assert.Equal(["solves.csv", "manifest.json"], Manifest.ListedFiles(_folder.Path));
    }

    [Fact]
    public void A_second_export_to_a_folder_in_use_is_refused_and_disturbs_nothing()
    {
        using (var first = Stage("first", "solves.csv"))
        {
            Assert.Matches("Another export", Assert.Throws<InvalidInputException>(() => Export("second")).Message);
            first.Commit();
        }

        Assert.Equal(["solves.csv first"], Contents());
    }

    [Fact]
    public void Checking_a_folder_leaves_no_trace_and_refuses_a_file()
    {
        OutputFolder.Open(_folder["a/b/c"], []).Dispose();
        Assert.Empty(Contents());

        _folder.Write("a", "mine");
        Assert.Throws<InvalidInputException>(() => OutputFolder.Open(_folder["a"], []));
        Assert.Throws<InvalidInputException>(() => OutputFolder.Open(_folder["a/b"], []));
    }

    [Fact]
    public async Task A_cancelled_export_leaves_the_earlier_one_whole()
    {
        using var study = await SolvedStudy.RunAsync(analysis: false);
        var options = study.Options with { Folder = _folder.Path };
        await study.ExportAsync(options with { Periods = ["2001"] });
        var before = Contents();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Exporter.ExportAsync(study, options with { Couplings = true }, study, new CancellationToken(canceled: true)));

        Assert.Equal(before, Contents());
    }

    private static string ManifestOf(params string[] files) =>
        $$"""{"program": "signedot", "files": [{{string.Concat(files.Select(file => $"\"{file}\", "))}}"manifest.json"]}""";

    private OutputFolder Stage(string text, params string[] files)
    {
        var folder = OutputFolder.Open(_folder.Path, [.. files, Manifest.FileName]);
        foreach (var file in files.Append(Manifest.FileName))
        {
            using var writer = new StreamWriter(folder.Create(file));
            writer.Write(file == Manifest.FileName ? ManifestOf(files) : text);
        }

        return folder;
    }

    private void Export(string text, params string[] files)
    {
        using var folder = Stage(text, files);
        folder.Commit();
    }

    private List<string> Contents() =>
    [
        .. Directory.GetFileSystemEntries(_folder.Path).Where(path => Path.GetFileName(path) != Manifest.FileName).Order()
            .Select(path => $"{Path.GetFileName(path)} {File.ReadAllText(path)}"),
    ];
}
