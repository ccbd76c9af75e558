using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

internal enum EntityOrder
{
    Name,
    Size,
    File,
}

/// <summary>All that a study file says, before any table is read.</summary>
internal sealed class StudySettings
{
    private readonly Section _root;
    private readonly TableKeys _tables;

    private StudySettings(Section root, string file)
    {
        _root = root;
        root.Take("$schema");
        var fallback = Path.GetFileNameWithoutExtension(file);
        Name = root.Text("name", fallback) is { Length: > 0 } name ? name : fallback;

        var problems = root.Findings.ProblemCount;
        var data = root.Child("data");
        _tables = new TableKeys(data);
        Data = new DataSettings(data, _tables);

        var model = root.Child("model");
        ForbidSelfFlows = model.Choice("self_flows", 0, "allow", "forbid") == 1;
        (Order, OrderPlace) = ((EntityOrder)model.Choice("order", 0, "name", "size", "file"), model.PlaceOf("order"));
        if (ForbidSelfFlows && Data.TwoSided)
        {
            model.Problem("self_flows", "cannot be 'forbid' in a two-sided study, where no row is also a column.");
        }

        DescribesPanel = root.Findings.ProblemCount == problems;
        Solve = new SolveSettings
        {
            Solver = (SolverKind)model.Choice("solver", 0, "auto", "cg", "gauss-seidel", "richardson"),
            Tolerance = model.Number("tolerance", 1e-10, NumberRange.Fraction) ?? 0,
            MaxIterations = model.Whole("max_iterations", 10_000, 1, 100_000_000) ?? 0,
        };
        model.Close();

        problems = root.Findings.ProblemCount;
        Sweep = new SweepSettings(root.Child("sweep"), _tables);
        var sweepIsSound = root.Findings.ProblemCount == problems;

        var validation = root.Child("validation");
        ValidateUntil = PeriodSetting.Read(validation, "until");
        validation.Close();
        if (ValidateUntil is not null && !data.Has("flows"))
        {
            validation.Problem("until", "needs observed flows to score against. Give data.flows, or remove it.");
        }

        Analysis = new AnalysisSettings(root.Child("analysis"), sweepIsSound ? Sweep : null, _tables);
        var uncertainty = root.Child("uncertainty");
        UncertaintyLevel = uncertainty.Number("level", root.Keys.Contains("uncertainty") ? 0.8 : null, NumberRange.Fraction);
        uncertainty.Close();

        Stress = StressSettings.Read(root, Data, _tables);
        root.Close();

        Solve.Epsilons.AddRange(Sweep.Epsilons);
        (Solve.RelativeEpsilon, Solve.Bands) = (Sweep.RelativeEpsilon, Analysis.Bands);
    }

    public string Name { get; }

    public DataSettings Data { get; }

    public bool ForbidSelfFlows { get; }

    public EntityOrder Order { get; }

    public Place OrderPlace { get; }

    /// <summary>The keys that shape the panel had no problem, so building it will not raise false ones.</summary>
    public bool DescribesPanel { get; }

    /// <summary>Without the basis, which depends on the data.</summary>
    public SolveSettings Solve { get; }

    public SweepSettings Sweep { get; }

    public PeriodSetting? ValidateUntil { get; }

    public AnalysisSettings Analysis { get; }

    /// <summary>Null where the study has no error bars.</summary>
    public double? UncertaintyLevel { get; }

    public StressSettings? Stress { get; }

    public IReadOnlyList<TableRequest> Tables => _tables.Requests;

    /// <returns>
    /// As much as could be understood, with the problems in <paramref name="findings"/>. Null where the file is no study at all.
    /// </returns>
    public static StudySettings? Read(ReadOnlyMemory<byte> content, string file, Findings findings)
    {
        var root = YamlValue.Parse(content, file, findings);
        if (root is { Entries: null })
        {
            findings.Problem(root.Place, $"This is not a study file: it holds {root.Shown}, where 'data:' is expected. "
                + "'signedot init FILE' writes a study for a table.");
        }

        return root?.Entries is null ? null : new StudySettings(new Section(root, "", new Place(file), findings), file);
    }

    /// <summary>With every default filled in. It is itself a study file.</summary>
    public string ToJson() => _root.ToJson();
}
