using System.Collections.Concurrent;
using System.Globalization;
using System.Web;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LpsdService.Tests.Page;

/// <summary>The page in a browser, used by the names that a user sees.</summary>
internal sealed class Tab : IAsyncDisposable
{
    public const int PatienceMilliseconds = 90_000;

    private readonly Uri service;

    public Tab(IPage page, Uri service)
    {
        (Page, this.service) = (page, service);
        page.PageError += (_, error) => Faults.Enqueue(error);
        page.Console += (_, message) => AddFaultIf(message.Type is "error" or "warning", message.Text);
        page.Request += (_, request) =>
            AddFaultIf(
                !request
                    .Url.Replace("blob:", "", StringComparison.Ordinal)
                    .StartsWith(service.AbsoluteUri, StringComparison.Ordinal),
                $"Loaded {request.Url}"
            );
        page.Response += (_, response) => Responses.Enqueue(response);
        page.Dialog += async (_, dialog) =>
        {
            AddFaultIf(dialog.Type != DialogType.Confirm, $"A script opened the dialog {dialog.Message}");
            await dialog.AcceptAsync();
        };
    }

    public IPage Page { get; }

    /// <summary>Console errors, uncaught exceptions, alerts, and requests to other hosts.</summary>
    public ConcurrentQueue<string> Faults { get; } = new();

    public ConcurrentQueue<IResponse> Responses { get; } = new();

    public ILocator Main => Page.GetByRole(AriaRole.Main);

    public ILocator Alert => Page.GetByRole(AriaRole.Alert);

    /// <summary>A parameter in the address's fragment.</summary>
    public string? Query(string name) =>
        HttpUtility.ParseQueryString(Page.Url.Split('?') is [_, var query] ? query : "")[name];

    public double Number(string name) => double.Parse(Query(name)!, CultureInfo.InvariantCulture);

    public Task GoToAsync(string view) => Page.GotoAsync(service.AbsoluteUri + view);

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public Task WaitForPlotAsync() => Expect(Page.Locator(".plot[aria-busy=false] img")).ToBeVisibleAsync();

    /// <summary>Does something, and waits for the new plot that it causes.</summary>
    public async Task RedrawAsync(Func<Task> action)
    {
        await WaitForPlotAsync();
        var before = await Page.Locator(".plot img").GetAttributeAsync("src");
        await action();
        await Expect(Page.Locator($".plot[aria-busy=false] img:not([src='{before}'])")).ToBeVisibleAsync();
    }

    public async Task AssertFitsAsync() =>
        Assert.True(
            await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{Page.Url} scrolls sideways."
        );

    /// <summary>Drags between two shares of the frequency axis.</summary>
    public Task DragAsync(double from, double to) =>
        RedrawAsync(async () =>
        {
            var area = Page.Locator(".plot .area");
            await area.ScrollIntoViewIfNeededAsync();
            var box = (await area.BoundingBoxAsync())!;
            await Page.Mouse.MoveAsync(box.X + (float)(from * box.Width), box.Y + (box.Height / 2));
            await Page.Mouse.DownAsync();
            await Page.Mouse.MoveAsync(box.X + (float)(to * box.Width), box.Y + (box.Height / 2), new() { Steps = 3 });
            await Page.Mouse.UpAsync();
        });

    public async Task<string> DownloadAsync(string link) =>
        await File.ReadAllTextAsync(
            await (await Page.RunAndWaitForDownloadAsync(() => Link(link).ClickAsync())).PathAsync()
        );

    /// <summary>Presses the Tab key until a control has the focus.</summary>
    public async Task TabToAsync(ILocator control)
    {
        await Expect(control).ToBeVisibleAsync();
        for (var presses = 0; !await control.EvaluateAsync<bool>("node => node === document.activeElement"); presses++)
        {
            Assert.True(presses < 60, $"The Tab key never reaches {control}.");
            await Page.Keyboard.PressAsync("Tab");
        }
    }

    public async ValueTask DisposeAsync() => await Page.Context.DisposeAsync();

    private void AddFaultIf(bool isFault, string text)
    {
        if (isFault)
        {
            Faults.Enqueue(text);
        }
    }
}
