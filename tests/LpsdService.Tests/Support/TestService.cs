using LpsdService.Hosting;
using LpsdService.Records;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace LpsdService.Tests;

/// <summary>
/// The whole service inside the test's process, on a free loopback port, with a data directory of its own.
/// </summary>
internal sealed class TestService : ServiceClient, IAsyncDisposable
{
    private readonly WebApplication app;
    private readonly TemporaryFolder folder;

    private TestService(WebApplication app, TemporaryFolder folder)
        : base(new Uri(app.Urls.First())) => (this.app, this.folder) = (app, folder);

    public IServiceProvider Services => app.Services;

    public string DataDirectory => Services.GetRequiredService<Storage.DataDirectory>().Root;

    public LpsdDbContext OpenRecords() =>
        Services.GetRequiredService<IDbContextFactory<LpsdDbContext>>().CreateDbContext();

    /// <param name="settings">Such as <c>("Lpsd:ImportRoots:0", folder)</c>.</param>
    public static Task<TestService> StartAsync(params (string Key, string Value)[] settings) =>
        StartAsync(_ => { }, settings);

    public static async Task<TestService> StartAsync(
        Action<IServiceCollection> replaceServices,
        params (string Key, string Value)[] settings
    )
    {
        var folder = new TemporaryFolder();
        WebApplication? app = null;
        try
        {
            string[] defaults =
            [
                "--urls=http://127.0.0.1:0",
                $"--Lpsd:DataDirectory={folder.Path}",
                "--Lpsd:Gwosc:Url=",
                "--Logging:LogLevel:Default=Error",
                "--Logging:LogLevel:Microsoft=Error",
                "--Logging:LogLevel:Microsoft.Hosting.Lifetime=Error",
            ];
            app = ServiceHost.Build(
                [.. defaults, .. settings.Select(setting => $"--{setting.Key}={setting.Value}")],
                builder => replaceServices(builder.Services)
            );
            await ServiceHost.StartAsync(app);
            return new TestService(app, folder);
        }
        catch
        {
            await (app?.DisposeAsync() ?? ValueTask.CompletedTask);
            folder.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
        folder.Dispose();
    }
}
