using Microsoft.Extensions.DependencyInjection;
using SignedOT.Coordinator.Datasets;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

internal static class ScheduleServices
{
    public static void AddDatasets(this IServiceCollection services) =>
        services.AddSingleton<DatasetStore>().AddSingleton<DatasetReader>().AddSingleton<DatasetEndpoint>();

    /// <summary>They fire only where <see cref="Timekeeper"/> is run as well, which is in a server.</summary>
    public static void AddSchedules(this IServiceCollection services, Webhook? webhook = null)
    {
        if (webhook is not null)
        {
            services.AddSingleton(_ => webhook);
        }

        services.AddSingleton<NextTime>((schedule, after) => Timetable.Of(schedule).After(after));
        services.AddSingleton<ScheduleStore>().AddSingleton<RunStore>().AddSingleton<ScheduleReader>().AddSingleton<ScheduleEndpoint>();
        services.AddSingleton<Timekeeper>().AddSingleton<IStudyListener>(provider => provider.GetRequiredService<Timekeeper>());
        services.AddSingleton<DueJob>().AddSingleton<RunJob>().AddSingleton<RunOutcomes>();
    }

    public static SubmitStudyRequest ToSubmission(this ScheduleDefinition schedule) => new()
    {
        Study = schedule.Study,
        StudyFileName = schedule.StudyFileName,
        Inputs = { schedule.Inputs },
        SkipAnalysis = schedule.SkipAnalysis,
    };
}
