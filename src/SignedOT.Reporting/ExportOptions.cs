using SignedOT.Protocol;

namespace SignedOT.Reporting;

internal enum ExportFormat
{
    Csv,
    Parquet,

    /// <summary>Each coupling as a NumPy array, with or without <see cref="ExportOptions.Couplings"/>. The tables stay CSV.</summary>
    Npy,
}

/// <summary>What to write, and where. An empty filter keeps everything.</summary>
internal sealed record ExportOptions(string Folder)
{
    public ExportFormat Format { get; init; }

    public bool Couplings { get; init; }

    public bool Levels { get; init; }

    public bool Entities { get; init; }

    /// <summary>The stress test's draws to write: numbers from 1, or ranges such as <c>1..20</c>.</summary>
    public IReadOnlyList<string> Draws { get; init; } = [];

    /// <summary>The stress test's scenarios to write round by round: entities to fail, or shocks.</summary>
    public IReadOnlyList<string> Rounds { get; init; } = [];

    public bool Report { get; init; } = true;

    /// <summary>Labels, or ranges such as <c>2008Q1..2009Q4</c>.</summary>
    public IReadOnlyList<string> Periods { get; init; } = [];

    public IReadOnlyList<string> Generators { get; init; } = [];

    public IReadOnlyList<string> References { get; init; } = [];

    /// <summary>Each picks the grid's nearest value, which must agree with it to three digits or so.</summary>
    public IReadOnlyList<double> Epsilons { get; init; } = [];

    /// <summary>A band such as <c>pairs-1</c>: the couplings are written, each reduced to its part in that band.</summary>
    public string? Band { get; init; }

    /// <summary>The most threads on which matrices are rebuilt. Default: one for each core.</summary>
    public int? Threads { get; init; }

    public bool WritesCouplings => Couplings || Band is not null || Format == ExportFormat.Npy;

    /// <summary>The couplings have error bars. A part in one band has none.</summary>
    public bool BoundsCouplings(Plan plan) => plan.Uncertainty is not null && Band is null;

    /// <summary>Some table has a row for each date, the first included.</summary>
    public bool WritesDates(Plan plan) => plan.Levels && (Levels || plan.Stress is not null);
}
