using Google.Protobuf;
using SignedOT.Numerics;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>
/// Turns a task's messages into the numerics' objects, and keeps those that other tasks will want. Safe to share between threads.
/// </summary>
internal sealed class TaskInputs(IBlobSource blobs, long cacheBytes)
{
    // A transform's tables, for each entity.
    private const long PlanBytes = 256;

    // Keeping a cost's spectrum saves half a round trip for each further generator, which is not worth a larger matrix than this.
    private const long LargestSharedSpectrum = 32 << 20;

    private readonly InputCache _cache = new(cacheBytes);

    public ReferencePatterns Patterns => new(this, blobs);

    /// <summary>Makes something once for all the tasks that ask for it under one name and message.</summary>
    public T Cached<T>(string kind, IMessage content, long bytes, Func<T> create) where T : class =>
        _cache.Get(Key(kind, content), bytes, create);

    /// <summary>Shared with other tasks, so it must not be changed.</summary>
    public Matrix Matrix(MatrixRef matrix) => _cache.Get(Key("matrix", matrix), Bytes(matrix), () => Read(matrix));

    public PeriodData Period(PeriodInputs period) => Totals(period).Data;

    public PeriodTotals Totals(PeriodInputs period) => _cache.Get(
        Key("period", new PeriodInputs { Data = period.Data, ForbidSelfFlows = period.ForbidSelfFlows }),
        8L * sizeof(double) * (period.Rows + period.Columns),
        () => new PeriodTotals(period, blobs.Read(PeriodData.Parser, period.Data)));

    public ModeSpace Modes(GeneratorSpec generator, int rows, int columns) =>
        _cache.Get(Key($"modes {rows} {columns}", generator), Bytes(generator, rows, columns), () =>
        {
            var first = Side(generator.Rows);
            return new ModeSpace(first, generator.Columns.Equals(generator.Rows) ? first : Side(generator.Columns), rows, columns);
        });

    public BandLayout Bands(SolveSettings settings, int rows, int columns) => _cache.Get(
        Key($"bands {rows} {columns} {settings.Bands}", settings.Basis),
        Bytes(settings.Basis, rows, columns),
        () => new BandLayout(Modes(settings.Basis, rows, columns), settings.Bands));

    /// <summary>A reference's pattern, signs and all, with what was learned. It is fitted to <paramref name="period"/>, if any.</summary>
    public Reference Reference(ReferenceSpec spec, PeriodTotals? period = null) =>
        new(Patterns.Start(spec), spec.Fit && spec.Kind != ReferenceKind.Uniform ? period?.Sizes : null, spec.HasPower ? spec.Power : null)
        {
            Correction = Patterns.Correction(spec),
            Movement = period is not null && Patterns.Learned(spec) is { } learned
                ? new Movement(period.FreeChanges(), learned.VariancePower, spec.Strength)
                : null,
        };

    /// <returns>The problem, which may live in <paramref name="scratch"/>, and whether its reference could not be fitted.</returns>
    public (Problem Problem, bool Unfitted) Pose(SolveTask task, Scratch scratch, CancellationToken cancellation)
    {
        var (period, totals) = (task.Period, Totals(task.Period));
        var space = Modes(task.Generator, period.Rows, period.Columns);
        var (scale, unfitted) = Reference(task.Reference, totals).Scale(totals.Free, space.IsLocal, scratch, cancellation);
        var cost = period.Cost is null ? null : Matrix(period.Cost);
        var problem = new Problem(space, totals.Free, scale, totals.Changes, totals.KnownChanges, cost)
        {
            SharedCostPart = posed => _cache.Get(
                Key($"response {ContentHash.Of(task.Generator)}", period.Cost!), Bytes(period.Cost), () => ClosedForm.CostPart(posed)),
            SharedCostModes = Bytes(period.Cost) > LargestSharedSpectrum ? null : surplus => _cache.Get(
                Key($"spectrum {ContentHash.Of(BasisOf(task.Generator))}", period.Cost!),
                Bytes(period.Cost),
                () => ModeBlocks.Of(space, surplus, readOften: true, new Scratch { Lasting = true })),
        };
        return (problem, unfitted);
    }

    /// <summary>Supplies the rows of the observed change.</summary>
    public RowAction ObservedRows(PeriodInputs period)
    {
        var (start, end) = (period.ObservedStart is null ? null : Matrix(period.ObservedStart), Matrix(period.ObservedEnd));
        return (i, row) =>
        {
            end.CopyRow(i, row);
            if (start is not null)
            {
                Vectors.AddScaled(row, -1, start.Row(i));
            }
        };
    }

    public Baseline Baseline(PeriodInputs period, ReferenceSpec reference, Scratch scratch) =>
        new(Reference(reference), Totals(period).Free, scratch);

    private static string Key(string kind, IMessage content) => $"{kind} {ContentHash.Of(content)}";

    // An exponent changes the scales, and not the basis.
    private static GeneratorSpec BasisOf(GeneratorSpec generator)
    {
        var basis = generator.Clone();
        basis.Rows.Exponent = basis.Columns.Exponent = 1;
        return basis;
    }

    public static long Bytes(MatrixRef? matrix) => matrix is null ? 0 : (long)sizeof(double) * matrix.Rows * matrix.Columns;

    private static long Bytes(GeneratorSpec generator, int rows, int columns) =>
        (PlanBytes * (rows + columns)) + (2 * (Bytes(generator.Rows.Links) + Bytes(generator.Columns.Links)));

    /// <summary>A copy of its own, for a caller that will change it.</summary>
    public Matrix Read(MatrixRef reference)
    {
        var matrix = Numerics.Matrix.Aligned(reference.Rows, reference.Columns);
        blobs.ReadMatrix(reference, matrix.Values);
        return matrix;
    }

    private Generator Side(SideGenerator side) => (side.Kind switch
    {
        GeneratorKind.Laplacian => Generator.Laplacian([.. side.Group]),
        GeneratorKind.Continuum => Generator.Continuum([.. side.Group]),
        GeneratorKind.Hypercube => Generator.Hypercube,
        GeneratorKind.Symbol => Generator.Symbol([.. side.Values], [.. side.Group]),
        GeneratorKind.Complete => Generator.Complete,
        GeneratorKind.Path => Generator.Path,
        GeneratorKind.Graph => Generator.Graph(Read(side.Links)),
        GeneratorKind.Local => Generator.Local,
        _ => throw new NotSupportedException($"This version does not know the generator {side.Kind}."),
    }).WithExponent(side.Exponent);
}
