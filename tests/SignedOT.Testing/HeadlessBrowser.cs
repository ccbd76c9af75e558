using System.Collections.Concurrent;
using PuppeteerSharp;

namespace SignedOT.Testing;

/// <summary>Headless Chromium with one page, which records what the page asks for and what goes wrong in it.</summary>
public sealed class HeadlessBrowser : IAsyncDisposable
{
    private readonly IBrowser _browser;
    private readonly ConcurrentQueue<string> _errors = new();
    private readonly ConcurrentQueue<string> _requests = new();

    private HeadlessBrowser(IBrowser browser, IPage page)
    {
        _browser = browser;
        Page = page;
        page.DefaultTimeout = page.DefaultNavigationTimeout = (int)ChildProcess.Patience.TotalMilliseconds;
        page.PageError += (_, error) => _errors.Enqueue(error.Message);
        page.Request += (_, request) => _requests.Enqueue(request.Request.Url);
        page.Console += (_, console) =>
        {
            if (console.Message.Type == ConsoleType.Error)
            {
                _errors.Enqueue(console.Message.Text);
            }
        };
    }

    public IPage Page { get; }

    /// <summary>Uncaught exceptions, and errors written to the console.</summary>
    public IReadOnlyCollection<string> Errors => _errors;

    /// <summary>The address of every request, the page's own included, but for data held in the page.</summary>
    public IReadOnlyList<string> Requests => [.. _requests.Where(url => url.Split(':')[0] is not ("data" or "blob"))];

    /// <summary>Starts the browser that SIGNEDOT_TEST_BROWSER names, else the one on PATH, or skips the test where there is none.</summary>
    public static async Task<HeadlessBrowser> StartAsync(int width = 1280, int height = 900)
    {
        var program = Environment.GetEnvironmentVariable("SIGNEDOT_TEST_BROWSER")
            ?? Machine.FindProgram("chromium", "chromium-browser", "google-chrome", "chrome", "msedge");
        Prerequisite.Require(program is not null, "Chromium is not on PATH, and SIGNEDOT_TEST_BROWSER is not set.");

        // Chromium's sandbox cannot be used by root.
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = program,
            Headless = true,
            Timeout = (int)ChildProcess.Patience.TotalMilliseconds,
            DefaultViewport = new ViewPortOptions { Width = width, Height = height },
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
                "--disable-sync", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1\"", .. asRoot,
            ],
        });
        try
        {
            return new HeadlessBrowser(browser, await browser.NewPageAsync());
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
    }

    /// <summary>Loads a URL, or a file by its full path.</summary>
    public Task OpenAsync(string address) => Page.GoToAsync(new Uri(address).AbsoluteUri);

    public ValueTask DisposeAsync() => _browser.DisposeAsync();
}
