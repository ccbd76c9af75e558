using SignedOT.Numerics;
using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>A study whose plan names its learned patterns, so that from here on they are references like any other.</summary>
internal sealed class LearnedStudy(IStudyArchive study, Plan plan, BlobSet patterns) : IStudyArchive
{
    public string Id => study.Id;

    public Plan Plan => plan;

    /// <summary>The patterns' blobs, which planning must store.</summary>
    public BlobSet Patterns => patterns;

    public static async Task<LearnedStudy> OfAsync(IStudyArchive study, CancellationToken cancellation)
    {
        var patterns = new BlobSet();
        var chains = await study.ReadStageAsync(Stages.Learning, cancellation).ToListAsync(cancellation);
        return new LearnedStudy(study, WithPatterns(study.Plan, chains, patterns), patterns);
    }

    /// <summary>The plan, with the pattern of each reference that has all of its chains among the outcomes.</summary>
    public static Plan WithPatterns(Plan plan, IReadOnlyList<TaskOutcome> outcomes, BlobSet patterns)
    {
        var learned = outcomes.Count == 0 ? plan : plan.Clone();
        foreach (var chains in outcomes.GroupBy(outcome => outcome.Label.Reference, outcome => outcome.Result?.Learning))
        {
            if (chains.OfType<LearnedPattern>().ToList() is { Count: Chain.Count } all)
            {
                var reference = learned.References[chains.Key];
                (reference.Spec.Learned, reference.Spec.Strength) = (patterns.Add(Joined(all)), reference.Learning.Strength);
            }
        }

        return learned;
    }

    public ReadOnlyMemory<byte> Read(ContentHash hash) => patterns.Contents.TryGetValue(hash, out var blob) ? blob : study.Read(hash);

    public IAsyncEnumerable<TaskOutcome> ReadStageAsync(int stage, CancellationToken cancellation) =>
        study.ReadStageAsync(stage, cancellation);

    private static LearnedPattern Joined(List<LearnedPattern> chains)
    {
        var (first, rows, columns) = (chains[0], chains[0].RowGroups.ToArray(), chains[0].ColumnGroups.ToArray());
        var joined = Consensus.Of(
            chains.ConvertAll(chain => new ChainResult(
                new Correction(rows, columns, new Matrix(rows.Max() + 1, columns.Max() + 1, chain.Factors.AsSpan())),
                chain.Sharpness,
                chain.VariancePower,
                [.. chain.Volatilities])),
            [.. first.Shares]);
        return new LearnedPattern
        {
            RowGroups = { rows },
            ColumnGroups = { columns },
            Shares = { first.Shares },
            Factors = { joined.Correction.Factors.Values.ToArray() },
            Sharpness = joined.Sharpness,
            VariancePower = joined.VariancePower,
            Volatilities = { joined.Volatilities },
        };
    }
}
