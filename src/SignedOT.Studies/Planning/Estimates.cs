using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

internal static class Estimates
{
    /// <summary>What a later task needs to rebuild each solve of these settings that converged, in the order of the solves.</summary>
    public static async IAsyncEnumerable<(TaskLabel Label, EstimatedFlows Flows)> EstimatesAsync(
        this IStudyArchive study, IEnumerable<Setting> settings, BlobSet newBlobs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var (plan, wanted) = (study.Plan, settings.ToLookup(setting => (setting.Generator, setting.Reference)));
        await foreach (var outcome in study.ReadStageAsync(Stages.Solves, cancellation))
        {
            foreach (var setting in wanted[(outcome.Label.Generator, outcome.Label.Reference)]
                .Where(setting => outcome.ConvergedPoint(setting.Epsilon) is not null))
            {
                var label = setting.ToLabel();
                label.Period = outcome.Label.Period;
                yield return (label, new EstimatedFlows
                {
                    Solve = plan.SolveTask(label.Period, setting.Generator, setting.Reference),
                    Potentials = newBlobs.Add(outcome.Result!.Solve.Potentials),
                    Epsilon = plan.Settings.Epsilons[setting.Epsilon],
                });
            }
        }
    }
}
