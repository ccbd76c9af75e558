using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Studies.Tests.Planning;

public class ValidationTests
{
    private const double Failed = -1;
    private const double Unconverged = -2;
    private const double Blank = -3;

    [Fact]
    public void Only_the_training_periods_choose()
    {
        var validation = Validate(Plan(training: 2), [0.9, 0.7, 0.1], [0.8, 0.6, 5]);

        Assert.Equal(new Setting(1, 0, 0), validation.Picked);
        Assert.Equal(0.7, validation.Scores(validation.Chosen, ScoreWindow.Training).Wape!.Value, 1e-15);
        Assert.Equal(5, validation.Scores(validation.Chosen, ScoreWindow.Later).Wape);
        Assert.Equal(6.4 / 3, validation.Scores(validation.Chosen, ScoreWindow.All).Wape!.Value, 1e-15);
    }

    [Theory]
    [InlineData(Failed)]
    [InlineData(Unconverged)]
    public void A_setting_that_missed_a_training_period_is_not_picked(double miss)
    {
        var validation = Validate(Plan(training: 2), [0.1, miss, 0.1], [0.8, 0.6, miss]);

        Assert.Equal(new Setting(1, 0, 0), validation.Picked);
        Assert.Equal(
            (2, 1), (validation.Scores(default, ScoreWindow.All).Periods, validation.Scores(default, ScoreWindow.All).Unconverged));
    }

    [Theory]
    [InlineData(Failed)]
    [InlineData(Blank)]
    public void A_period_that_no_setting_could_score_is_left_out(double miss)
    {
        var validation = Validate(Plan(training: 2), [miss, 0.7, 1], [miss, 0.6, 1]);

        Assert.Equal(new Setting(1, 0, 0), validation.Picked);
        Assert.Equal(0.6, validation.Scores(validation.Chosen, ScoreWindow.Training).Wape);
    }

    [Fact]
    public void Rounding_does_not_decide_between_equal_settings() =>
        Assert.Equal(new Setting(0, 0, 0), Validate(Plan(training: 2), [0.7, 0.7, 1], [0.7, 0.7 - 1e-12, 1]).Picked);

    [Fact]
    public void The_picked_setting_comes_before_the_named_ones_and_is_analysed_once()
    {
        var validation = Validate(Plan(training: 2, named: [2, 1]), [1, 1, 1], [0.5, 0.5, 1], [2, 2, 2]);

        Assert.Equal([1, 2], validation.Analysed.Select(setting => setting.Generator));
    }

    [Fact]
    public void Without_a_pick_the_named_setting_is_chosen_and_else_the_first()
    {
        Assert.Equal(2, Validate(Plan(training: 0, named: [2]), [1, 1, 1], [0.5, 0.5, 0.5]).Chosen.Generator);
        Assert.Equal(0, Validate(Plan(training: 0), [1, 1, 1], [0.5, 0.5, 0.5]).Chosen.Generator);
        Assert.Equal(2, Validate(Plan(training: 2, named: [2]), [Failed, 1, 1], [1, Failed, 1]).Chosen.Generator);
    }

    [Fact]
    public void A_baseline_that_did_not_settle_is_scored_and_counted()
    {
        var validation = new Validation(Plan(training: 1));
        foreach (var period in Enumerable.Range(0, 3))
        {
            var fit = new BaselineResult { Converged = period != 2, Scores = new Scores { Wape = period } };
            validation.Add(new TaskOutcome(new TaskLabel { Period = period, Baseline = 0 }, new TaskResult { Baseline = fit }, null));
        }

        var later = validation.BaselineScores(0, ScoreWindow.Later);

        Assert.Equal((1.5, null, 2, 1), (later.Wape, later.Cosine, later.Periods, later.Unconverged));
        Assert.Null(validation.Picked);
    }

    private static Plan Plan(int training, int[]? named = null) => new()
    {
        Periods = { Enumerable.Repeat(new PlannedPeriod { Inputs = new PeriodInputs { ObservedEnd = new MatrixRef() } }, 3) },
        Generators = { Enumerable.Repeat(new NamedGenerator(), 3) },
        References = { new NamedReference() },
        Settings = new SolveSettings { Epsilons = { 1 } },
        TrainingPeriods = training,
        Analysis = new AnalysisPlan { Settings = { (named ?? []).Select(generator => new SettingRef { Generator = generator }) } },
    };

    /// <summary>Counts the outcomes that give each generator these WAPEs, period by period.</summary>
    private static Validation Validate(Plan plan, params double[][] wapes)
    {
        var validation = new Validation(plan);
        foreach (var (generator, periods) in wapes.Index())
        {
            foreach (var (period, wape) in periods.Index())
            {
                var point = new SolvePoint { Converged = wape != Unconverged, Scores = wape == Blank ? new() : new() { Wape = wape } };
                var result = new TaskResult { Solve = new SolveResult { Potentials = new SolvePotentials(), Points = { point } } };
                var label = new TaskLabel { Period = period, Generator = generator, Reference = 0 };
                validation.Add(wape == Failed ? new TaskOutcome(label, null, "out of memory") : new TaskOutcome(label, result, null));
            }
        }

        return validation;
    }
}
