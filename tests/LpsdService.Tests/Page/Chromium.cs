using Microsoft.Playwright;

namespace LpsdService.Tests.Page;

/// <summary>
/// One headless browser for all tests of the page. It is the system's own, so that nothing is downloaded.
/// </summary>
public sealed class Chromium : IAsyncLifetime
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private IPlaywright? playwright;
    private IBrowser? browser;

    public static string? Executable { get; } =
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public async Task InitializeAsync()
    {
        if (Executable is not null)
        {
            // Other tests keep both cores busy meanwhile.
            Assertions.SetDefaultExpectTimeout(Tab.PatienceMilliseconds);
            playwright = await Playwright.CreateAsync();
            browser = await playwright.Chromium.LaunchAsync(
                new()
                {
                    ExecutablePath = Executable,
                    Args = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
                }
            );
        }
    }

    public async Task DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        playwright?.Dispose();
    }

    /// <param name="view">The address's fragment, such as <c>#/data</c>.</param>
    internal async Task<Tab> OpenAsync(ServiceClient service, string view = "", int width = 1200)
    {
        Assert.True(browser is not null, "Chromium is not on PATH.");
        var context = await browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = 1000 },
            }
        );
        context.SetDefaultTimeout(Tab.PatienceMilliseconds);
        var tab = new Tab(await context.NewPageAsync(), service.Address);
        await tab.GoToAsync(view);
        return tab;
    }
}

internal sealed class BrowserFactAttribute : ConditionalFactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Checkout.SkipUnless(
            Chromium.Executable is not null,
            "Needs Chromium or Chrome on PATH; on Debian, install the package chromium."
        );
}
