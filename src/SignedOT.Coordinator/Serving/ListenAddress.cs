using System.Net;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Serving;

/// <summary>Where to listen. A host name is refused, because the web server would quietly take it to mean every interface.</summary>
internal sealed record ListenAddress(string Url, IPAddress Address, int Port, bool IsTls)
{
    public bool IsLoopback => IPAddress.IsLoopback(Address);

    public static ListenAddress Parse(string url, string flag)
    {
        if (Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            var address = uri.Host == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(uri.IdnHost, out var parsed) ? parsed : null;
            if (address is not null)
            {
                return new ListenAddress(url, address, uri.Port, uri.Scheme == Uri.UriSchemeHttps);
            }
        }

        throw new InvalidInputException(
            $"{flag} '{url}' needs a scheme, an IP address and a port: http://127.0.0.1:7070 for this machine alone, "
            + "or https://0.0.0.0:7070 for every interface.");
    }
}
