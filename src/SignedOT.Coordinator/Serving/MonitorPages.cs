using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Serving;

/// <summary>
/// All that the monitor port serves. It answers from memory and with nothing but counts, because probes and autoscalers bring no token.
/// </summary>
internal sealed class MonitorPages(Upkeep upkeep, Telemetry telemetry)
{
    /// <summary>Connection middleware that marks a connection as having come to the monitor port.</summary>
    public static ConnectionDelegate Mark(ConnectionDelegate next) => connection =>
    {
        connection.Features.Set(new Marker());
        return next(connection);
    };

    public Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Features.Get<Marker>() is null)
        {
            return next(context);
        }

        var (status, type, body) = context.Request.Path.Value switch
        {
            "/healthz" => (StatusCodes.Status200OK, "text/plain", "alive"),
            "/readyz" or "/backlog" when !upkeep.IsReady => (StatusCodes.Status503ServiceUnavailable, "text/plain", "not ready"),
            "/readyz" => (StatusCodes.Status200OK, "text/plain", "ready"),
            "/backlog" => (StatusCodes.Status200OK, "application/json", Json(telemetry.Backlog)),
            _ => (StatusCodes.Status404NotFound, "text/plain", "This port serves /healthz, /readyz and /backlog."),
        };
        (context.Response.StatusCode, context.Response.ContentType) = (status, type);
        return context.Response.WriteAsync($"{body}\n", context.RequestAborted);
    }

    private static string Json(Backlog backlog) => new JsonObject
    {
        ["studies"] = backlog.RunningStudies,
        ["tasks"] = backlog.Tasks,
        ["seconds"] = Math.Round(backlog.Seconds, 3),
        ["workers"] = backlog.Workers,
        ["slots"] = backlog.Slots,
        ["stalled"] = backlog.StalledStudies,
    }.ToJsonString();

    private sealed class Marker;
}
