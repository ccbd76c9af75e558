using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The change points of each analysed setting, and of the observed flows.</summary>
internal sealed class ChangeStage() : Stage(2, "Finding changes", "change points")
{
    private const int ProfilesPerBlob = 32;

    public override IReadOnlyList<Stage> Needs => [Stages.Periods];

    public override bool IsPartOf(Plan plan) => plan.Analysis is not null;

    public override long MostTasks(Plan plan) => Validation.MostSeries(plan);

    public override async IAsyncEnumerable<PlannedTask> TasksAsync(
        IStudyArchive study, BlobSet newBlobs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var analysed = new List<(TaskLabel Label, PeriodProfile Profile)>();
        await foreach (var outcome in study.ReadStageAsync(Stages.Periods, cancellation))
        {
            // A period in which nothing flows has no shares to compare.
            if (outcome.Result?.Analysis?.Period?.Profile is { } profile && double.IsNormal(profile.BandPower.Sum()))
            {
                analysed.Add((outcome.Label, profile));
            }
        }

        var plan = study.Plan;
        foreach (var series in analysed.GroupBy(period => Setting.Of(period.Label)))
        {
            var task = new ChangesTask
            {
                Periods = { series.Select(period => period.Label.Period) },
                Basis = plan.Settings.Basis,
                Rows = plan.RowLabels.Count,
                Columns = plan.ColumnLabels.Count,
                Bands = plan.Settings.Bands,
                Seed = plan.Analysis.Seed,
                Permutations = plan.Analysis.Permutations,
                Level = plan.Analysis.Level,
            };
            foreach (var profiles in series.Select(period => period.Profile).Chunk(ProfilesPerBlob))
            {
                task.Profiles.Add(newBlobs.Add(new PeriodProfiles { Profiles = { profiles } }));
            }

            yield return new PlannedTask(
                series.Key?.ToLabel() ?? new TaskLabel { Observed = true },
                TaskSpecs.For(new AnalysisTask { Changes = task }, [.. task.Profiles, .. task.Basis.Blobs()]),
                Footprint.Bytes(task, series.Sum(period => (long)period.Profile.CalculateSize())),
                Footprint.Seconds(task, plan.Analysis.Reorderings));
        }
    }
}
