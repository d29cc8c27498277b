using System.Collections.Concurrent;
using System.Diagnostics;

namespace Lpsd.TestSupport;

/// <summary>The service as a child process on a free loopback port, for the tests and the benchmarks.</summary>
internal sealed class ChildService : IDisposable
{
    private const string Listening = "Now listening on: ";

    /// <summary>A start takes seconds, but minutes on a machine that is overloaded.</summary>
    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(5);

    private readonly ConcurrentQueue<string> log = new();
    private readonly TaskCompletionSource<Uri> address = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private ChildService(ProcessStartInfo start)
    {
        Process = Process.Start(start)!;
        Process.OutputDataReceived += (_, line) => Read(line.Data ?? "");
        Process.ErrorDataReceived += (_, line) => Read(line.Data ?? "");
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public static string Assembly => Path.Combine(AppContext.BaseDirectory, "LpsdService.dll");

    /// <summary>The <c>dotnet</c> that runs this program.</summary>
    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public Process Process { get; }

    public Uri Address => address.Task.Result;

    public IReadOnlyCollection<string> Log => log;

    /// <summary>Returns once the service listens.</summary>
    /// <param name="launcher">Empty, or a command that ends by executing its arguments.</param>
    /// <param name="environment">The settings. Those without a value are left out.</param>
    /// <param name="assembly">Another copy of the service than <see cref="Assembly"/>.</param>
    public static async Task<ChildService> StartAsync(
        string[] launcher,
        IEnumerable<(string Name, string? Value)> environment,
        string? assembly = null
    )
    {
        string[] command = [.. launcher, Dotnet, assembly ?? Assembly, "--urls", "http://127.0.0.1:0"];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // No test may reach the real archive. A blank is used since Windows drops an empty variable.
        start.Environment["Lpsd__Gwosc__Url"] = " ";
        foreach (var (name, value) in environment.Where(setting => setting.Value is not null))
        {
            start.Environment[name] = value;
        }

        var child = new ChildService(start);
        await Task.WhenAny(child.address.Task, child.Process.WaitForExitAsync(), Task.Delay(LongestStart));
        if (!child.address.Task.IsCompleted)
        {
            child.Dispose();
            throw new InvalidOperationException("The service did not start:\n" + string.Join('\n', child.log));
        }

        return child;
    }

    /// <summary>As <c>kill -9</c> does.</summary>
    public void Kill()
    {
        Process.Kill();
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }

    private void Read(string line)
    {
        log.Enqueue(line);
        if (line.Split(Listening) is [_, var rest, ..])
        {
            // In a log of JSON lines, a quote follows the address.
            address.TrySetResult(new Uri(rest.Split('"')[0]));
        }
    }
}
