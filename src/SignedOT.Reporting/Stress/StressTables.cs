using SignedOT.Computation.Stress;
using SignedOT.Numerics;
using SignedOT.Numerics.Stress;
using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;
using SignedOT.Reporting.Tables;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Stress;

/// <summary>
/// A stress test's tables. Exposures depend on the reference alone, so each reference is written once, under one generator and epsilon.
/// </summary>
internal sealed class StressTables : IAsyncDisposable
{
    private const int MostRounds = 100;

    private static readonly Cell[] Sources = Cell.Of(["estimate", "max-entropy", "observed"]);

    private readonly ExportContext _export;
    private readonly StressSelection _wanted;
    private readonly Setting _setting;
    private readonly Cell[] _labels;
    private readonly List<StressTest> _tests;
    private readonly bool _banded;
    private readonly TableWriter _scenarios;
    private readonly TableWriter _entities;
    private readonly TableWriter? _rounds;
    private readonly TableWriter? _draws;

    /// <summary>The rows bear the chosen setting's generator and epsilon, or the first that the filters keep.</summary>
    public StressTables(ExportContext export, StressSelection wanted, Setting chosen)
    {
        var (plan, selection) = (export.Plan, export.Selection);
        (_export, _wanted, _labels) = (export, wanted, Cell.Of(plan.RowLabels));
        (_tests, _banded) = (StressTest.All(plan.Stress), plan.Stress.Draws > 0);
        _setting = new Setting(Kept(selection.Generators, chosen.Generator), 0, Kept(selection.Epsilons, chosen.Epsilon));

        Column[] keys = [.. Keys.Columns, .. Column.Texts("source", "model", "shock")];
        _scenarios = export.CreateTable(
            OutputFiles.Stress,
            [.. keys, .. Column.Texts("failed"), .. Column.Numbers("loss", "contagion"), .. Column.Integers("defaults"), .. Ends("loss")]);
        _entities = export.CreateTable(
            OutputFiles.StressEntities,
            [
                .. keys, .. Column.Texts("entity"), .. Column.Numbers("capital", "importance", "vulnerability"),
                .. Ends("importance"), .. Ends("vulnerability"),
            ]);
        _rounds = _wanted.Scenarios.Count == 0 ? null : export.CreateTable(
            OutputFiles.StressRounds,
            [
                .. keys, .. Column.Texts("failed"), .. Column.Integers("round"), .. Column.Texts("entity"),
                .. Column.Numbers("loss", "equity"), .. Column.Flags("defaulted"),
            ]);
        _draws = _wanted.Draws.Length == 0 ? null : export.CreateTable(
            OutputFiles.Draws, [.. Keys.Columns, .. Column.Integers("draw"), .. Column.Texts("from", "to"), .. Column.Numbers("value")]);

        static int Kept(int[] kept, int chosen) => kept.Contains(chosen) ? chosen : kept[0];

        IEnumerable<Column> Ends(string name) => _banded ? Column.Numbers($"{name}_low", $"{name}_high") : [];
    }

    private IEnumerable<TableWriter> All => new[] { _scenarios, _entities, _rounds, _draws }.OfType<TableWriter>();

    public async Task AddAsync(StressCase result, CancellationToken cancellation)
    {
        var selection = _export.Selection;
        if (!result.IsMet || !selection.Dates.Contains(result.Date.Date)
            || (result.Reference is { } own && !selection.References.Contains(own)))
        {
            return;
        }

        // A piece of a table is worth a task only with some hundreds of rows.
        foreach (var tests in _tests.Chunk(1 + (500 / _labels.Length)))
        {
            await _scenarios.AddAsync(rows => Array.ForEach(tests, test => AddScenarios(rows, result, test)));
            await _entities.AddAsync(rows => Array.ForEach(tests, test => AddEntities(rows, result, test)));
        }

        if (_rounds is not null)
        {
            await AddRoundsAsync(_rounds, result, cancellation);
        }

        if (_draws is not null && result.Source == StressSource.Estimate)
        {
            await AddDrawsAsync(_draws, result, cancellation);
        }
    }

    public async Task CompleteAsync()
    {
        foreach (var table in All)
        {
            await table.CompleteAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var table in All)
        {
            await table.DisposeAsync();
        }
    }

    private Rows Start(Rows rows, StressCase result) => result.Reference is { } reference
        ? _export.Keys.StartDate(rows, result.Date.Date, _setting with { Reference = reference })
        : rows.Text(_export.Plan.DateLabel(result.Date.Date)).Blanks(3);

    /// <summary>Each call of the function starts a row.</summary>
    private Func<Rows> Starter(Rows rows, StressCase result, StressTest test)
    {
        var (model, shock) = (new Cell(test.Model.Name), new Cell(test.Shock.Name));
        return () => Start(rows, result).Add(Sources[(int)result.Source]).Add(model).Add(shock);
    }

    private Rows AddBand(Rows rows, Band band) => _banded ? rows.Number(band.Low).Number(band.High) : rows;

    private Rows AddEntity(Rows rows, int? entity) => entity is { } given ? rows.Add(_labels[given]) : rows.Blank();

    private void AddScenarios(Rows rows, StressCase result, StressTest test)
    {
        var (newRow, damage) = (Starter(rows, result, test), result[test]);
        foreach (var k in test.FailsEach ? result.Members : result.Members.Take(1).Select(_ => 0))
        {
            AddEntity(newRow(), test.FailsEach ? k : null)
                .Number(damage.Loss[k]).Number(Math.Max(0, damage.Loss[k] - damage.Direct)).Integer(damage.Defaults[k]);
            AddBand(rows, result.Band(test, draw => draw.Loss[k])).End();
        }
    }

    private void AddEntities(Rows rows, StressCase result, StressTest test)
    {
        var (newRow, damage) = (Starter(rows, result, test), result[test]);
        foreach (var entity in result.Members)
        {
            newRow().Add(_labels[entity]).Number(result.Capital[entity])
                .Number(test.FailsEach ? damage.Loss[entity] : double.NaN).Number(damage.Vulnerability[entity]);
            AddBand(rows, test.FailsEach ? result.Band(test, draw => draw.Loss[entity]) : Band.None);
            AddBand(rows, result.Band(test, draw => draw.Vulnerability[entity])).End();
        }
    }

    private async Task AddRoundsAsync(TableWriter table, StressCase result, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var task = _export.Plan.StressTask(result.Date, result.Reference);
        var inputs = new StressInputs(task, _export.Matrices.Inputs);
        var reference = result.Source == StressSource.MaxEntropy ? task.Reference.Start() : task.Reference;
        if (inputs.Network(reference, scratch, cancellation) is not { } network)
        {
            return;
        }

        var all = result.Capital.Sum();
        var cases =
            from test in _tests
            from scenario in _wanted.Scenarios
            where scenario.Shock.Name == test.Shock.Name && (scenario.Failed is not { } entity || result.Capital[entity] > 0)
            select (test, scenario.Failed);
        foreach (var (test, failed) in cases)
        {
            var rounds = inputs.Equity(network, test.Model.Spec, test.Shock.Spec, failed ?? Contagion.Nobody, MostRounds, cancellation);
            foreach (var (round, equity) in rounds.Index())
            {
                await table.AddAsync(rows =>
                {
                    var newRow = Starter(rows, result, test);
                    foreach (var entity in result.Members.Where(entity => entity != failed))
                    {
                        AddEntity(newRow(), failed).Integer(round).Add(_labels[entity])
                            .Number((result.Capital[entity] - Math.Max(0, equity[entity])) / all)
                            .Number(equity[entity]).Flag(equity[entity] <= 0).End();
                    }
                });
            }
        }
    }

    private async Task AddDrawsAsync(TableWriter table, StressCase result, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var task = _export.Plan.DrawsTask(result.Date, result.Reference!.Value, 0, 0);
        var draw = new StressInputs(task, _export.Matrices.Inputs).Draws(scratch, cancellation);
        foreach (var number in _wanted.Draws)
        {
            foreach (var links in (draw(number)?.Cells ?? []).Chunk(1 << 13))
            {
                await table.AddAsync(rows => Array.ForEach(links, link =>
                    Start(rows, result).Integer(number + 1).Add(_labels[link.Row]).Add(_labels[link.Column]).Number(link.Amount).End()));
            }
        }
    }
}
