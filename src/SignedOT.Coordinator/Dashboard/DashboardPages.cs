using System.Globalization;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using SignedOT.Coordinator.Submission;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Dashboard;

/// <summary>All that the dashboard's port serves. Nothing here changes anything, and no gRPC service can be reached through it.</summary>
internal sealed class DashboardPages(DashboardGate gate, DashboardState state, DashboardReports reports, StudyReader reader)
{
    private const int MostStudies = 1000;
    private const string ReportPath = "/reports/";

    private const string PagePolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
        + "form-action 'none'; frame-ancestors 'none'";

    // A report runs in an origin of its own, so it could not read the dashboard even if a label got into its script.
    private const string ReportPolicy = "sandbox allow-scripts allow-downloads; frame-ancestors 'none'";

    /// <summary>Connection middleware that marks a connection as having come to the dashboard's port.</summary>
    public static ConnectionDelegate Mark(ConnectionDelegate next) => connection =>
    {
        connection.Features.Set(new Marker());
        return next(connection);
    };

    public async Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Features.Get<Marker>() is null)
        {
            await next(context);
            return;
        }

        var headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (PagePolicy, "nosniff", "no-store");
        try
        {
            await AnswerAsync(context, context.Request.Path.Value ?? "");
        }
        catch (Exception error) when (error is NotStoredException or StoreException)
        {
            var status = error is StoreException ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status404NotFound;
            await SayAsync(context, status, error.Message);
        }
    }

    private Task AnswerAsync(HttpContext context, string path) => (context.Request.Method, path) switch
    {
        _ when gate.IsMisaddressed(context) =>
            SayAsync(context, StatusCodes.Status421MisdirectedRequest, "Without tokens, open the dashboard as localhost or 127.0.0.1."),
        ("POST", "/session") => gate.SignIn(context)
            ? SayAsync(context, StatusCodes.Status200OK, "Signed in.")
            : SayAsync(context, StatusCodes.Status401Unauthorized, "That is not the client token."),
        (not "GET", _) =>
            SayAsync(context, StatusCodes.Status405MethodNotAllowed, "The dashboard is read-only. gRPC is served on another port."),

        // These three hold no data, and are what asks for the token.
        (_, "/") => SendAssetAsync(context, "dashboard.html", "text/html"),
        (_, "/dashboard.css") => SendAssetAsync(context, "dashboard.css", "text/css"),
        (_, "/dashboard.js") => SendAssetAsync(context, "dashboard.js", "text/javascript"),
        _ when !gate.Admits(context) =>
            SayAsync(context, StatusCodes.Status401Unauthorized, "Sign in on the dashboard's front page first."),
        (_, "/state") => SendStateAsync(context),
        _ when path.StartsWith(ReportPath, StringComparison.Ordinal) => SendReportAsync(context, path[ReportPath.Length..]),
        _ => SayAsync(context, StatusCodes.Status404NotFound, "There is no such page."),
    };

    private async Task SendStateAsync(HttpContext context)
    {
        var count = int.TryParse(context.Request.Query["studies"], CultureInfo.InvariantCulture, out var asked) ? asked : MostStudies;
        var json = await state.ReadAsync(Math.Clamp(count, 1, MostStudies), context.RequestAborted);
        context.Response.ContentType = "application/json";
        await context.Response.WriteAsync(json, context.RequestAborted);
    }

    private async Task SendReportAsync(HttpContext context, string id)
    {
        var cancellation = context.RequestAborted;
        var study = await reader.GetAsync(id, cancellation);
        if (study.IsRunning)
        {
            await SayAsync(context, StatusCodes.Status409Conflict, "The study is still running. Its report is here once it has ended.");
            return;
        }

        var page = await reports.ReadAsync(study, cancellation);
        (context.Response.ContentType, context.Response.Headers.ContentSecurityPolicy) = ("text/html; charset=utf-8", ReportPolicy);
        await context.Response.Body.WriteAsync(page, cancellation);
    }

    private static async Task SendAssetAsync(HttpContext context, string name, string type)
    {
        await using var asset = typeof(DashboardPages).Assembly.GetManifestResourceStream(name)!;
        context.Response.ContentType = $"{type}; charset=utf-8";
        await asset.CopyToAsync(context.Response.Body, context.RequestAborted);
    }

    private static Task SayAsync(HttpContext context, int status, string text)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
        return context.Response.WriteAsync($"{text}\n", context.RequestAborted);
    }

    private sealed class Marker;
}
