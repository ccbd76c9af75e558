using Google.Protobuf;
using SignedOT.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Computation.Tests;

public class SolveRunnerTests
{
    private const int Count = 9;

    private readonly BlobSet _blobs = new();

    public static MatrixTheoryData<string, string> Models => new(["Path", "Local"], ["Uniform", "Size", "Gravity", "Benchmark"]);

    [Theory]
    [MemberData(nameof(Models))]
    public void The_stored_figures_are_those_of_the_rebuilt_coupling(string generator, string reference)
    {
        var task = Task(generator, reference, relative: true);
        var result = Run(task).Solve;
        Matrix flows = new(Count, Count), observed = new(Count, Count);
        var inputs = new TaskInputs(_blobs, 0);
        inputs.Observed(task.Period, observed);

        foreach (var (epsilon, point) in task.Settings.Epsilons.Zip(result.Points))
        {
            inputs.Coupling(task, result.Potentials, epsilon, flows);

            var cells = flows.Values.ToArray().Zip(observed.Values.ToArray(), (f, t) => (Flow: f, Truth: t)).ToList();
            var (size, power) = (cells.Sum(cell => Math.Abs(cell.Truth)), cells.Sum(cell => cell.Flow * cell.Flow));
            Assert.True(point.Converged);
            Assert.Equal(1, cells.Sum(cell => Math.Abs(cell.Flow)) / point.Gross, 1e-10);
            Assert.Equal(1, Enumerable.Range(0, 13).Sum(band => result.BandPowerAt(band, epsilon)) / power, 1e-10);
            Assert.Equal(cells.Sum(cell => Math.Abs(cell.Flow - cell.Truth)) / size, point.Scores.Wape, 1e-9);
            Assert.Equal(
                cells.Where(cell => cell.Flow * cell.Truth > 0).Sum(cell => Math.Abs(cell.Truth)) / size, point.Scores.SignAgreement, 1e-9);
            Assert.Equal(
                cells.Sum(cell => cell.Flow * cell.Truth) / Math.Sqrt(power * cells.Sum(cell => cell.Truth * cell.Truth)),
                point.Scores.Cosine,
                1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void With_relative_epsilon_or_no_cost_the_currency_unit_only_scales_the_coupling(string generator, string reference)
    {
        foreach (var withCost in new[] { true, false })
        {
            var (euros, yen) = (Coupling(1, withCost), Coupling(1e9, withCost));

            Assert.All(euros.Zip(yen), pair => Assert.Equal(pair.First, pair.Second / 1e9, 1e-8));
        }

        double[] Coupling(double unit, bool withCost)
        {
            var task = Task(generator, reference, relative: withCost, unit);
            task.Period.Cost = withCost ? task.Period.Cost : null;
            var flows = new Matrix(Count, Count);
            new TaskInputs(_blobs, 0).Coupling(task, Run(task).Solve.Potentials, 1, flows);
            return flows.Values.ToArray();
        }
    }

    [Fact]
    public void At_a_relative_epsilon_of_one_the_cost_and_the_totals_weigh_the_same()
    {
        var result = Run(Task("Path", "Size", relative: true)).Solve;

        double Power(int term) => result.BandPower.Chunk(3).Sum(band => band[term]);

        Assert.Equal(1, Power(2) / Math.Pow(result.EffectiveEpsilon(1), 2) / Power(0), 1e-10);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_period_with_no_change_has_no_flows_and_no_scores(string generator, string reference)
    {
        var task = Task(generator, reference, growth: 0);
        task.Period.Cost = null;

        Assert.All(Run(task).Solve.Points, point => Assert.Equal(new SolvePoint { Converged = true, Scores = new Scores() }, point));
    }

    [Fact]
    public void A_change_far_smaller_than_the_levels_still_converges()
    {
        var task = Task("Path", "Size", growth: 1e-9);
        task.Period.Cost = null;

        Assert.Equal(0, Run(task).Unconverged);
    }

    [Fact]
    public void An_entity_with_no_open_cell_is_named_with_its_amount()
    {
        var task = Task("Path", "Benchmark");
        var pattern = Levels(3, 1);
        pattern.Row(4).Clear();
        task.Reference = new ReferenceSpec { Kind = ReferenceKind.Benchmark, Matrix = Add(pattern) };
        var data = _blobs.Read(PeriodData.Parser, task.Period.Data);

        var result = Run(task);

        Assert.Equal(task.Settings.Epsilons.Count, result.Unconverged);
        Assert.Null(result.Solve.Potentials);
        var stranded = new Imbalance { Rows = { 4 }, Amount = data.End.Rows[4] - data.Start.Rows[4] };
        Assert.Contains(stranded, result.Solve.Imbalances, EqualityComparer<Imbalance>.Create(Same));

        static bool Same(Imbalance? a, Imbalance? b) =>
            a!.Rows.Equals(b!.Rows) && a.Columns.Equals(b.Columns) && Math.Abs(a.Amount - b.Amount) < 1e-12;
    }

    [Theory]
    [InlineData(1e200, 1)]
    [InlineData(1, 1e-300)]
    public void An_overflow_is_marked_and_stores_nothing_that_is_not_finite(double unit, double epsilon)
    {
        var task = Task("Path", "Size", unit: unit);
        task.Settings.Epsilons[0] = epsilon;

        var result = Run(task);

        Assert.NotEqual(0, result.Unconverged);
        Assert.DoesNotMatch("NaN|Infinity", JsonFormatter.Default.Format(result));
    }

    [Fact]
    public void A_result_is_the_same_to_the_bit_whatever_was_cached_or_ran_beside_it()
    {
        var tasks = Models.Select(row => TaskSpecs.For(Task(row.Data.Item1, row.Data.Item2))).ToList();
        var alone = tasks.Select(task => new TaskRunner(_blobs, 0).Run(task, CancellationToken.None).ToByteString()).ToList();
        var shared = new TaskRunner(_blobs, 30_000);

        Parallel.For(0, 10 * tasks.Count, k =>
            Assert.Equal(alone[k % tasks.Count], shared.Run(tasks[k % tasks.Count], CancellationToken.None).ToByteString()));
    }

    [Fact]
    public void The_baseline_recovers_flows_that_follow_its_pattern()
    {
        var task = Task("Local", "Benchmark");
        var start = Levels(3, 1);
        var end = new Matrix(
            Count, Count, [.. start.Values.ToArray().Select((level, cell) => level * (1 + (cell / Count)) / (1 + (cell % Count)))]);

        var result = new TaskRunner(_blobs, 0).Run(
            TaskSpecs.For(new BaselineTask { Period = Period(start, end, true), Reference = task.Reference }),
            CancellationToken.None).Baseline;

        Assert.True(result.Converged);
        Assert.Equal(0, result.Scores.Wape, 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e7)]
    public void Flows_that_move_while_no_total_does_give_no_score_made_of_rounding(double unit)
    {
        Matrix start = Levels(1, unit), end = Levels(1, unit);
        foreach (var (from, to, sign) in new[] { (0, 1, 1), (0, 2, -1), (3, 1, -1), (3, 2, 1) })
        {
            end[from, to] += sign * 0.3 * unit;
        }

        var task = Task("Local", "Size");
        task.Period = Period(start, end, true);
        task.Period.Cost = null;

        var baseline = new TaskRunner(_blobs, 0).Run(
            TaskSpecs.For(new BaselineTask { Period = task.Period, Reference = task.Reference }), CancellationToken.None).Baseline;

        var nothing = new Scores { Wape = 1, SignAgreement = 0 };
        Assert.Equal((0, nothing), (baseline.Gross, baseline.Scores));
        Assert.Equal(nothing, Run(task).Solve.Points[0].Scores);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_solve_has_converged_only_where_its_rebuilt_rows_meet_the_totals(string generator, string reference)
    {
        var task = Task(generator, reference);
        task.Settings.Epsilons.AddRange([1e-4, 1e-8, 1e-12, 1e-16, 1e-30]);
        var (result, inputs, flows) = (Run(task).Solve, new TaskInputs(_blobs, 0), new Matrix(Count, Count));
        var totals = inputs.Totals(task.Period).Changes;

        foreach (var (epsilon, point) in task.Settings.Epsilons.Zip(result.Points))
        {
            inputs.Coupling(task, result.Potentials, epsilon, flows);

            var miss = Enumerable.Range(0, Count).Max(i => Math.Abs(Vectors.Sum(flows.Row(i)) - totals[i])) / totals.Max(Math.Abs);
            Assert.True(point.Converged ? miss < 2e-3 : epsilon < 1e-4, $"At {epsilon} the rows miss by {miss}: {point}");
        }
    }

    [Fact]
    public void Generators_of_one_basis_share_a_cost_and_get_what_each_would_alone()
    {
        var tasks = new[] { ("Path", 1), ("Path", 0.5), ("Laplacian", 0.5), ("Laplacian", 2) }.Select(generator =>
        {
            var task = Task(generator.Item1, "Uniform");
            task.Generator.Rows.Exponent = generator.Item2;
            return task;
        }).ToList();
        var shared = new TaskRunner(_blobs, 1 << 20);

        var results = tasks.ConvertAll(task => shared.Run(TaskSpecs.For(task), CancellationToken.None));

        Assert.Equal(tasks.Select(Run), results);
        Assert.Equal(tasks.Count, results.DistinctBy(result => result.Solve.Points[0].Gross).Count());
    }

    private static Matrix Levels(int seed, double unit)
    {
        var random = new Random(seed);
        var cells = Enumerable.Range(0, Count * Count).Select(cell => cell % (Count + 1) == 0 ? 0 : unit * (0.5 + random.NextDouble()));
        return new Matrix(Count, Count, [.. cells]);
    }

    private static Totals TotalsOf(Matrix levels) => new()
    {
        Rows = { Enumerable.Range(0, Count).Select(i => levels.Row(i).ToArray().Sum()) },
        Columns = { Enumerable.Range(0, Count).Select(j => Enumerable.Range(0, Count).Sum(i => levels[i, j])) },
    };

    private TaskResult Run(SolveTask task) => new TaskRunner(_blobs, 1 << 20).Run(TaskSpecs.For(task), CancellationToken.None);

    private MatrixRef Add(Matrix matrix) => _blobs.AddMatrix(matrix.Values, Count, Count);

    private PeriodInputs Period(Matrix start, Matrix end, bool forbidSelfFlows) => new()
    {
        Rows = Count,
        Columns = Count,
        Data = _blobs.Add(new PeriodData { Start = TotalsOf(start), End = TotalsOf(end) }),
        ForbidSelfFlows = forbidSelfFlows,
        Cost = Add(Levels(4, 1)),
        ObservedStart = Add(start),
        ObservedEnd = Add(end),
    };

    private SolveTask Task(string generator, string reference, bool relative = false, double unit = 1, double growth = 0.3)
    {
        Matrix start = Levels(1, unit), end = Levels(1, unit * (1 - growth));
        Vectors.AddScaled(end.Values, growth, Levels(2, unit).Values);
        var side = new SideGenerator { Kind = Enum.Parse<GeneratorKind>(generator), Exponent = 1 };
        var basis = new SideGenerator { Kind = GeneratorKind.Laplacian, Exponent = 1 };
        return new SolveTask
        {
            Period = Period(start, end, reference != "Uniform"),
            Generator = new GeneratorSpec { Rows = side, Columns = side },
            Reference = new ReferenceSpec
            {
                Kind = Enum.Parse<ReferenceKind>(reference),
                Fit = true,
                Decay = 1,
                Matrix = reference is "Gravity" or "Benchmark" ? Add(Levels(3, 1)) : null,
            },
            Settings = new SolveSettings
            {
                Epsilons = { 0.1, 1, 50 },
                RelativeEpsilon = relative,
                Tolerance = 1e-10,
                MaxIterations = 1000,
                Basis = new GeneratorSpec { Rows = basis, Columns = basis },
                Bands = 4,
            },
        };
    }
}
