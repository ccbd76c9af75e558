using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Serving;

namespace SignedOT.Coordinator.Dashboard;

/// <summary>
/// Who may see the dashboard: whoever has the client token. A browser trades it for a cookie that is signed with it, so the cookie
/// opens nothing but the dashboard, works on every replica, and ends when the token is changed.
/// </summary>
internal sealed class DashboardGate(Tokens? tokens, string? clientToken, ILogger log)
{
    private const string Scheme = "Bearer ";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private readonly byte[] _key = SHA256.HashData(Encoding.UTF8.GetBytes($"dashboard {clientToken}"));

    /// <summary>With no token to stop it, a web site could point its own name at the loopback address and read the page.</summary>
    public bool IsMisaddressed(HttpContext context) =>
        tokens is null
        && context.Connection.LocalIpAddress is { } local && IPAddress.IsLoopback(local)
        && context.Request.Host.Host is not "localhost"
        && !IPAddress.TryParse(context.Request.Host.Host, out _);

    public bool Admits(HttpContext context) =>
        tokens is null
        || (context.Request.Headers.Authorization.Count > 0
            ? IsClient(context)
            : context.Request.Cookies[CookieName(context)]?.Split('.') is [var end, var signature]
                && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(signature), Encoding.UTF8.GetBytes(Sign(end)))
                && long.Parse(end, CultureInfo.InvariantCulture) > DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    /// <summary>Sets the cookie, if the request brings the client token in its header.</summary>
    public bool SignIn(HttpContext context)
    {
        if (!IsClient(context))
        {
            return false;
        }

        var end = (DateTimeOffset.UtcNow + Lifetime).ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        context.Response.Cookies.Append(
            CookieName(context),
            $"{end}.{Sign(end)}",
            new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Strict, Secure = context.Request.IsHttps });
        return true;
    }

    // Browsers share cookies between a host's ports, and two clusters on one machine must not sign each other out.
    private static string CookieName(HttpContext context) => $"signedot{context.Request.Host.Port}";

    private bool IsClient(HttpContext context)
    {
        var header = context.Request.Headers.Authorization.ToString();
        var caller = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? tokens?.Identify(header[Scheme.Length..]) : null;
        if (caller != Caller.Client)
        {
            log.Refused(context.Connection.RemoteIpAddress?.ToString() ?? "an unknown address", "the dashboard needs the client token");
        }

        return caller == Caller.Client;
    }

    private string Sign(string end) => Convert.ToHexStringLower(HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(end)));
}
