using Lpsd;
using LpsdService.Cli;
using LpsdService.Common;

namespace LpsdService.Hosting;

/// <summary>Runs the search command on the service's storage and workers, without a web server.</summary>
internal static class SearchHost
{
    /// <summary>What a shell reports of a program that Ctrl+C has ended.</summary>
    public const int InterruptedStatus = 130;

    /// <summary>A cluster's settings in the environment must not make this one of its processes.</summary>
    private static readonly string[] Alone = ["--ConnectionStrings:Postgres=", "--Lpsd:Role=all", "--Lpsd:Gwosc:Url="];

    /// <returns>The exit status.</returns>
    public static async Task<int> RunAsync(
        SearchArguments arguments,
        string[] settings,
        ProgressDisplay display,
        TextWriter errors,
        Action<IHost>? prepare = null
    )
    {
        try
        {
            var command = new SearchCommand(arguments);
            using var host = Build(command, settings);
            prepare?.Invoke(host);
            await host.StartAsync();
            try
            {
                await command.RunAsync(
                    host.Services,
                    display,
                    host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping
                );
                return 0;
            }
            finally
            {
                await host.StopAsync();
            }
        }
        catch (OperationCanceledException)
        {
            await errors.WriteLineAsync("\nThe search was interrupted. The same command resumes it.");
            return InterruptedStatus;
        }
        catch (Exception exception)
            when (exception
                    is InputException
                        or RefusalException
                        or StartupException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            await errors.WriteLineAsync(
                $"The search failed. {exception.Message}\n`lpsd-service search --help` says how to give a setting."
            );
            return 1;
        }
    }

    private static IHost Build(SearchCommand command, string[] settings)
    {
        var builder = Host.CreateApplicationBuilder(
            new HostApplicationBuilderSettings
            {
                Args = [ServiceHost.WithoutReloading, .. ServiceHost.OnlyErrorsLogged, .. settings, .. Alone],
                ContentRootPath = AppContext.BaseDirectory,
            }
        );
        var options = LpsdOptions.From(builder.Configuration);
        command.Configure(options);
        ServiceHost.AddWork(builder.Services, options);
        var host = builder.Build();
        try
        {
            ServiceHost.OpenStorage(host);
            return host;
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }
}
