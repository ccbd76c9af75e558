using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Serving;

namespace SignedOT.Coordinator.Dashboard;

/// <summary>Both do nothing unless the options ask for a dashboard.</summary>
internal static class DashboardServices
{
    public static void AddDashboard(this IServiceCollection services, CoordinatorOptions options, Tokens? tokens)
    {
        if (options.Dashboard is { } dashboard)
        {
            services.AddSingleton(provider => new DashboardGate(tokens, options.ClientToken, provider.GetRequiredService<ILogger>()));
            services.AddSingleton(dashboard).AddSingleton<DashboardState>().AddSingleton<DashboardReports>().AddSingleton<DashboardPages>();
        }
    }

    public static void UseDashboard(this WebApplication app)
    {
        if (app.Services.GetService<DashboardPages>() is { } pages)
        {
            app.Use(pages.ServeAsync);
        }
    }
}
