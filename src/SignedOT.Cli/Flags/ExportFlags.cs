using System.CommandLine;
using System.Globalization;
using SignedOT.Protocol;
using SignedOT.Reporting;

namespace SignedOT.Cli.Flags;

/// <summary>Where results are written, and which.</summary>
internal sealed class ExportFlags
{
    private readonly Option<string?> _folder = Flag.Text("--out", "DIR", "The folder for the results. Earlier results in it are replaced.");
    private readonly Option<bool> _couplings = Flag.Switch("--couplings", "Also write the estimated flows, a row for each pair.");
    private readonly Option<bool> _levels = Flag.Switch("--levels", "Also write the exposures at each date, a row for each pair.");
    private readonly Option<bool> _entities = Flag.Switch("--entities", "Also write each entity's statistics.");
    private readonly Option<bool> _noReport = Flag.Switch("--no-report", "Do not write report.html.");

    private readonly Option<string[]> _rounds =
        Flag.Texts("--rounds", "NAME", "Also write a stress scenario's losses by entity and round: an entity to fail, or a shock.");

    private readonly Option<string[]> _draws =
        Flag.Texts("--draw", "N", "Also write a network that was drawn for the stress test, or a range such as 1..20.");

    private readonly Option<ExportFormat?> _format = Flag.Choice(
        "--format", "Default: csv. npy writes each coupling as a NumPy matrix.", ExportFormat.Csv, ExportFormat.Parquet, ExportFormat.Npy);

    private readonly Option<string[]> _periods =
        Flag.Texts("--period", "PERIOD", "Write only this period, or a range such as 2008Q1..2009Q4. Each filter can be repeated.");

    private readonly Option<string[]> _generators = Flag.Texts("--generator", "NAME", "Write only this generator.");
    private readonly Option<string[]> _references = Flag.Texts("--reference", "NAME", "Write only this reference.");
    private readonly Option<string[]> _epsilons = Flag.Texts("--epsilon", "VALUE", "Write only this epsilon.");
    private readonly Option<string?> _band = Flag.Text("--band", "BAND", "Write the couplings' part in one band, such as pairs-1.");

    public ExportFlags(bool required) => _folder.Required = required;

    public IEnumerable<Option> Options =>
    [
        _folder, _couplings, _levels, _entities, _rounds, _draws, _noReport, _format, _periods, _generators, _references, _epsilons, _band,
    ];

    /// <returns>Null without <c>--out</c>.</returns>
    public ExportOptions? Read(ParseResult line)
    {
        if (line.GetValue(_folder) is not { } folder)
        {
            return Options.FirstOrDefault(option => line.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new InvalidInputException($"{stray.Name} chooses what is written, so it needs --out DIR.")
                : null;
        }

        return new ExportOptions(folder)
        {
            Format = line.GetValue(_format) ?? ExportFormat.Csv,
            Couplings = line.GetValue(_couplings),
            Levels = line.GetValue(_levels),
            Entities = line.GetValue(_entities),
            Rounds = line.GetValue(_rounds) ?? [],
            Draws = line.GetValue(_draws) ?? [],
            Report = !line.GetValue(_noReport),
            Periods = line.GetValue(_periods) ?? [],
            Generators = line.GetValue(_generators) ?? [],
            References = line.GetValue(_references) ?? [],
            Epsilons = Array.ConvertAll(line.GetValue(_epsilons) ?? [], Epsilon),
            Band = line.GetValue(_band),
        };
    }

    // No thousands separators, or 0,5 would be read as 5.
    private static double Epsilon(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) && value > 0
            ? value
            : throw new InvalidInputException($"--epsilon takes a positive number such as 0.5 or 1e-3, not {Phrase.Quote(text)}.");
}
