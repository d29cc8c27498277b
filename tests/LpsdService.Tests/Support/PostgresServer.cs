using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace LpsdService.Tests;

/// <summary>
/// A PostgreSQL server of the test's own on loopback, or the one that <c>LPSD_TEST_POSTGRES</c> names.
/// </summary>
internal sealed class PostgresServer : IAsyncDisposable
{
    private static readonly string? Given = Environment.GetEnvironmentVariable("LPSD_TEST_POSTGRES");

    private readonly TemporaryFolder? folder;
    private readonly string connectionString;
    private readonly List<string> databases = [];

    private PostgresServer(TemporaryFolder? folder, string connectionString) =>
        (this.folder, this.connectionString) = (folder, connectionString);

    /// <summary>Debian's folder of the server's programs, or one on the PATH.</summary>
    public static string? Programs { get; } =
        (
            Directory.Exists("/usr/lib/postgresql")
                ? Directory
                    .GetDirectories("/usr/lib/postgresql")
                    .OrderDescending()
                    .Select(version => Path.Combine(version, "bin"))
                : []
        )
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .FirstOrDefault(candidate => File.Exists(Path.Combine(candidate, "initdb")));

    public static bool IsAvailable => Given is not null || Programs is not null;

    /// <param name="mustBeOwn">For a test that restarts the server.</param>
    public static async Task<PostgresServer> StartAsync(bool mustBeOwn = false)
    {
        if (Given is not null && !mustBeOwn)
        {
            return new PostgresServer(null, Given);
        }

        var (folder, port) = (new TemporaryFolder(), FreePort());
        var server = new PostgresServer(folder, $"Host=127.0.0.1;Port={port};Username=postgres;Database=postgres");
        if (Environment.IsPrivilegedProcess)
        {
            await Command.SucceedAsync(folder.Path, "chown", "postgres", folder.Path);
        }

        await server.RunAsync(
            "initdb",
            "--auth=trust",
            "--username=postgres",
            "--no-sync",
            "--encoding=UTF8",
            "--locale=C"
        );
        await File.AppendAllTextAsync(
            folder.File("data/postgresql.conf"),
            $"\nlisten_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = ''\n"
        );
        await server.ResumeAsync();
        return server;
    }

    /// <summary>Returns the connection string of a new, empty database.</summary>
    public async Task<string> CreateDatabaseAsync()
    {
        databases.Add($"lpsd_test_{Guid.NewGuid():N}");
        await ExecuteAsync($"CREATE DATABASE {databases[^1]}");
        return new NpgsqlConnectionStringBuilder(connectionString) { Database = databases[^1] }.ToString();
    }

    /// <summary>Stops the server as a crash would.</summary>
    public Task CrashAsync() => RunAsync("pg_ctl", "stop", "--mode=immediate");

    public Task ResumeAsync() => RunAsync("pg_ctl", "start", "--wait", "--log", folder!.File("log"));

    public async ValueTask DisposeAsync()
    {
        if (folder is null)
        {
            foreach (var database in databases)
            {
                await ExecuteAsync($"DROP DATABASE {database} WITH (FORCE)");
            }

            return;
        }

        if (File.Exists(folder.File("data/postmaster.pid")))
        {
            await CrashAsync();
        }

        folder.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private async Task ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection(connectionString + ";Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Task<string> RunAsync(string program, params string[] arguments)
    {
        string[] asUser = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
            : [];
        return Command.SucceedAsync(
            folder!.Path,
            [.. asUser, Path.Combine(Programs!, program), "-D", folder.File("data"), .. arguments]
        );
    }
}

internal sealed class PostgresFactAttribute : ConditionalFactAttribute
{
    public PostgresFactAttribute(bool mustBeOwn = false) =>
        Skip = mustBeOwn
            ? Checkout.SkipUnless(
                PostgresServer.Programs is not null,
                "Needs PostgreSQL's initdb and pg_ctl, to run and restart a server of its own."
            )
            : Checkout.SkipUnless(
                PostgresServer.IsAvailable,
                "Needs PostgreSQL's initdb and pg_ctl, or a connection string in LPSD_TEST_POSTGRES."
            );
}
