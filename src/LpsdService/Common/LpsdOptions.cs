namespace LpsdService.Common;

internal enum Role
{
    All,
    Api,
    Worker,
}

/// <summary>The settings under <c>Lpsd</c>. docs/operations.md describes them.</summary>
internal sealed class LpsdOptions
{
    public string DataDirectory { get; set; } = "lpsd-data";

    /// <summary>Temporary files of computations, where a local disk is faster than the data directory.</summary>
    public string? ScratchDirectory { get; set; }

    public string[] ImportRoots { get; set; } = [];

    public long MemoryBudgetMiB { get; set; } = 4096;

    /// <summary>
    /// The weighted strain that a matched search keeps on disk before it sums it. A round holds at least about 2048 s.
    /// </summary>
    public long RoundMiB { get; set; } = 4096;

    /// <summary>The threads that one task uses.</summary>
    public int Threads { get; set; } = Environment.ProcessorCount;

    /// <summary>Long tasks that run at once in this process.</summary>
    public int Workers { get; set; } = 1;

    /// <summary>The silence after which a worker process counts as dead, and its tasks move to others.</summary>
    public double WorkerTimeoutSeconds { get; set; } = 20;

    /// <summary>How often a task may be cut short by its process's death before its job fails.</summary>
    public int MaxAttempts { get; set; } = 5;

    /// <summary>How long a task waits, in all, for files that it cannot use, before its job fails.</summary>
    public double StorageTimeoutSeconds { get; set; } = 600;

    public Role Role { get; set; } = Role.All;

    public string[] ApiKeys { get; set; } = [];

    public bool AllowRemoteWithoutKeys { get; set; }

    /// <summary>Names besides loopback under which a service without keys answers.</summary>
    public string[] AllowedHosts { get; set; } = [];

    public LimitOptions Limits { get; set; } = new();

    public GwoscOptions Gwosc { get; set; } = new();

    /// <summary>The real paths that imports pass over: the search command's own output among its data.</summary>
    internal Predicate<string> IsUnlisted { get; set; } = _ => false;

    /// <summary>Null for SQLite. Internal, so that it binds from <c>ConnectionStrings</c> alone.
    /// </summary>
    internal PostgresSettings? Postgres { get; private set; }

    /// <summary>
    /// Short tasks spend much of their time on the disk and the database, so one more of them runs at once.
    /// </summary>
    internal int ShortWorkers => Role == Role.Api ? 0 : Workers + 1;

    public static LpsdOptions From(IConfiguration configuration)
    {
        var options = new LpsdOptions();
        var section = configuration.GetSection("Lpsd");
        foreach (var list in new[] { nameof(ApiKeys), nameof(ImportRoots), nameof(AllowedHosts) })
        {
            // The binder would drop such a value, and a service meant to have a key would run without one.
            Require(
                string.IsNullOrEmpty(section[list]),
                $"Lpsd__{list} is a list. Set Lpsd__{list}__0, Lpsd__{list}__1 and so on."
            );
        }

        try
        {
            section.Bind(options, binder => binder.ErrorOnUnknownConfiguration = true);
        }
        catch (InvalidOperationException exception)
        {
            var cause = (exception.InnerException as InvalidOperationException ?? exception).Message;
            throw new StartupException(
                $"A setting under Lpsd is unknown or malformed: {cause} docs/operations.md lists the settings."
            );
        }

        options.Postgres = configuration.GetConnectionString("Postgres") is { Length: > 0 } postgres
            ? PostgresSettings.Parse(postgres)
            : null;
        options.Validate();
        options.Gwosc.Validate();
        options.ApiKeys = [.. options.ApiKeys.Select(key => key.Trim())];
        return options;
    }

    internal static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new StartupException(message);
        }
    }

    private void Validate()
    {
        Require(
            !string.IsNullOrWhiteSpace(DataDirectory),
            "Lpsd__DataDirectory is empty. Name a folder, or leave the setting out."
        );
        Require(
            MemoryBudgetMiB is >= 32 and <= 1L << 30,
            $"Lpsd__MemoryBudgetMiB is {MemoryBudgetMiB}. Give a size in MiB, at least 32."
        );
        Require(RoundMiB is >= 0 and <= 1L << 30, $"Lpsd__RoundMiB is {RoundMiB}. Give a size in MiB, such as 4096.");
        Require(Threads is >= 1 and <= 4096, $"Lpsd__Threads is {Threads}. Give 1 to 4096.");
        Require(Workers is >= 1 and <= 64, $"Lpsd__Workers is {Workers}. Give 1 to 64.");
        Require(
            WorkerTimeoutSeconds is >= 2 and <= 86400,
            $"Lpsd__WorkerTimeoutSeconds is {WorkerTimeoutSeconds}. Give 2 to 86400."
        );
        Require(MaxAttempts >= 1, $"Lpsd__MaxAttempts is {MaxAttempts}. Give at least 1.");
        Require(
            StorageTimeoutSeconds is >= 0 and <= 604_800,
            $"Lpsd__StorageTimeoutSeconds is {StorageTimeoutSeconds}. Give 0 to 604800, which is a week."
        );
        Require(Enum.IsDefined(Role), "Lpsd__Role must be all, api or worker.");
        Require(
            Role == Role.All || Postgres is not null,
            $"Lpsd__Role is {Role}, but SQLite serves one process alone. "
                + "Set ConnectionStrings__Postgres, or use the role all."
        );
        Require(
            !ApiKeys.Any(string.IsNullOrWhiteSpace),
            "One of Lpsd__ApiKeys is empty. Give it a value, such as the output of `openssl rand -hex 24`, or leave it "
                + "out."
        );
        Require(
            ApiKeys.All(key => System.Text.Ascii.IsValid(key)),
            "One of Lpsd__ApiKeys has a character that an HTTP header cannot carry. Use ASCII letters and digits."
        );
        Require(
            !ImportRoots.Any(string.IsNullOrWhiteSpace),
            "One of Lpsd__ImportRoots is empty. Name a folder, or leave it out."
        );
        Require(
            Limits
                is {
                    UploadMiB: > 0 and <= 1L << 30,
                    JsonKiB: > 0 and <= 1 << 20,
                    Bins: > 0,
                    Segments: > 0,
                    QueuedJobs: > 0,
                    RequestsPerSecond: > 0 and <= 100_000_000
                },
            "Every setting under Lpsd__Limits must be a positive number."
        );
    }
}

/// <summary>What the service refuses at once. The defaults lie above what the paper's analysis needs.</summary>
internal sealed class LimitOptions
{
    public long UploadMiB { get; set; } = 65_536;

    public int JsonKiB { get; set; } = 1024;

    public int Bins { get; set; } = 50_000_000;

    /// <summary>Segments in one job.</summary>
    public int Segments { get; set; } = 10_000;

    /// <summary>Jobs that have not ended.</summary>
    public int QueuedJobs { get; set; } = 1000;

    /// <summary>For each key, or without a key for each client address.</summary>
    public int RequestsPerSecond { get; set; } = 20_000;
}
