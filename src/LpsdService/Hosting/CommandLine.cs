using System.CommandLine;
using System.CommandLine.Help;
using LpsdService.Cli;
using LpsdService.Common;

namespace LpsdService.Hosting;

/// <summary>The program's own options, taken apart from the settings among them.</summary>
/// <param name="Settings">For the configuration, such as <c>--Lpsd:Threads 2</c>.</param>
internal sealed record CommandLine(string[] Settings)
{
    private const string SettingsHelp = $"""
        The service listens on {ServiceHost.DefaultUrl}, or where --urls URL says.

        Settings are options such as --Lpsd:DataDirectory DIR, or environment variables:
          Lpsd__DataDirectory          Database, uploads and results; ./lpsd-data by default
          Lpsd__ImportRoots__0         A folder that imports may read
          Lpsd__MemoryBudgetMiB        Memory for computation; 4096 by default
          Lpsd__ApiKeys__0             A key that clients must send; needed beyond loopback
          Lpsd__Role                   all, api or worker
          ConnectionStrings__Postgres  Use PostgreSQL in place of SQLite
        docs/operations.md lists them all. `lpsd-service search --help` explains the search of files.
        """;

    /// <summary>The settings without a section that ASP.NET Core itself reads.</summary>
    private static readonly string[] HostSettings =
    [
        "--urls",
        "--http_ports",
        "--https_ports",
        "--environment",
        "--shutdownTimeoutSeconds",
    ];

    /// <summary>To print in place of doing anything: the help or the version.</summary>
    public string? Answer { get; private init; }

    public bool RunDemo { get; private init; }

    public bool ExitAfterDemo { get; private init; }

    public SearchArguments? Search { get; private init; }

    /// <summary>Throws <see cref="StartupException"/> for an option that is unknown, malformed or missing.</summary>
    public static CommandLine Parse(string[] args)
    {
        var demo = new Option<bool>("--demo")
        {
            Description = "Search simulated data with one injected signal, and go on serving",
        };
        var exit = new Option<bool>("--exit") { Description = "With --demo: stop after the demo" };
        var version = new Option<bool>("--version") { Description = "Print the version" };
        var search = new SearchSyntax();
        var root = new Command(
            "lpsd-service",
            "Searches detector strain for ultralight dark matter. Without a command, it serves the API and the page."
        )
        {
            demo,
            exit,
            version,
            new HelpOption(),
            search.Command,
        };

        // The command is optional only if the root has an action of its own.
        root.SetAction(_ => { });
        var (own, settings) = Split(
            args,
            [.. root.Options.Concat(search.Command.Options).Select(option => option.Name)]
        );
        var parsed = root.Parse(own, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var isSearch = parsed.CommandResult.Command == search.Command;
        if (parsed.Action is HelpAction)
        {
            using var help = new StringWriter();
            parsed.Invoke(new InvocationConfiguration { Output = help });
            return new CommandLine(settings)
            {
                Answer = $"{help.ToString().TrimEnd()}\n\n{(isSearch ? SearchSyntax.Lesson : SettingsHelp)}",
            };
        }

        // Among files, the parser would take a misspelt option for one more.
        var unknown = isSearch ? search.OptionsAmongFiles(parsed) : parsed.UnmatchedTokens;
        var problem =
            unknown.Count > 0
                ? $"The option '{unknown[0]}' is unknown."
                : parsed.Errors.Select(error => error.Message).FirstOrDefault();
        LpsdOptions.Require(
            problem is null,
            $"{problem} `lpsd-service {(isSearch ? "search " : "")}--help` lists the options."
        );
        LpsdOptions.Require(
            parsed.GetValue(demo) || !parsed.GetValue(exit),
            "--exit goes with --demo. Add that, or leave it out."
        );
        LpsdOptions.Require(!(isSearch && parsed.GetValue(demo)), "--demo searches no files. Give it or search.");
        LpsdOptions.Require(
            !(
                isSearch
                && settings.Any(word => word.StartsWith("--Lpsd:DataDirectory", StringComparison.OrdinalIgnoreCase))
            ),
            "search keeps its data in the folder of --out. Leave out --Lpsd:DataDirectory."
        );
        return new CommandLine(settings)
        {
            Answer = parsed.GetValue(version) ? ServiceVersion.Current : null,
            RunDemo = parsed.GetValue(demo),
            ExitAfterDemo = parsed.GetValue(exit),
            Search = isSearch ? search.ArgumentsOf(parsed) : null,
        };
    }

    /// <summary>A setting has its value after an equals sign, or in the next word.</summary>
    private static (List<string> Own, string[] Settings) Split(string[] args, string[] ownOptions)
    {
        var (own, settings) = (new List<string>(), new List<string>());
        for (var index = 0; index < args.Length; index++)
        {
            var name = args[index].Split('=')[0];
            var isSetting =
                HostSettings.Contains(name, StringComparer.OrdinalIgnoreCase)
                || (
                    name.StartsWith("--", StringComparison.Ordinal)
                    && name.Split(':') is [var section, _, ..]
                    && !ownOptions.Contains(section)
                );
            (isSetting ? settings : own).Add(args[index]);
            if (isSetting && name == args[index])
            {
                LpsdOptions.Require(
                    ++index < args.Length && !ownOptions.Contains(args[index]),
                    $"The option '{name}' needs a value after it."
                );
                settings.Add(args[index]);
            }
        }

        return (own, [.. settings]);
    }
}
