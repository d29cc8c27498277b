using System.Text.RegularExpressions;

namespace LpsdService.Tests.Docs;

/// <summary>Runs the commands of the README and the tutorial, and holds what they quote to what is printed.</summary>
public sealed partial class ManualTests
{
    private const string DemoCommand = "dotnet run -c Release --project src/LpsdService --";

    private static string Program => $"'{ChildService.Dotnet}' '{ChildService.Assembly}'";

    [LongFact]
    public async Task TheReadmesDemoPrintsItsProgressItsCandidateAndWhereTheResultsAre()
    {
        using var folder = new TemporaryFolder();
        var options = DotnetCommands().Single(command => command.StartsWith(DemoCommand, StringComparison.Ordinal))[
            DemoCommand.Length..
        ];

        var output = await Command.SucceedAsync(
            folder.Path,
            [
                ChildService.Dotnet,
                ChildService.Assembly,
                .. options.Trim().Split(),
                "--exit",
                "--urls",
                "http://127.0.0.1:0",
            ]
        );

        Assert.Contains("100% report", output);
        Assert.Matches(
            @"^Candidate: 123\.(399|400) Hz .* coupling (4\.[5-9]|5\.[0-4])\de-18 /GeV .* no vetoes\s*$",
            Assert.Single(output.Split('\n'), line => line.StartsWith("Candidate:", StringComparison.Ordinal))
        );
        Assert.Contains("/limits?format=csv", output);
        Assert.True(File.Exists(folder.File("lpsd-data/lpsd.db")));
    }

    /// <summary>They build the checkout, which a test cannot do while it runs from there.</summary>
    [Fact]
    public void TheReadmesOtherDotnetCommandsAreThoseThatCiRuns()
    {
        var scripts = Read(".ci/run") + Read("scripts/check-packages");

        Assert.Equal(
            3,
            DotnetCommands().Count(command => scripts.Contains($"{command} ") || scripts.Contains($"{command}\n"))
        );
        Assert.Equal(4, DotnetCommands().Count);
    }

    [PythonAndSharedDataFact(IsLong = true)]
    public async Task TheCommandsOnRealDataWorkAndPrintWhatIsQuoted()
    {
        using var folder = new TemporaryFolder();
        foreach (var name in new[] { "H-H1_LOSC_4_V2-1126259446-32.hdf5", "L-L1_LOSC_4_V2-1126259446-32.hdf5" })
        {
            File.Copy(Checkout.SharedData($"strain/{name}"), folder.File(name));
        }

        await using var service = await TestService.StartAsync();
        foreach (var page in new[] { "README.md", "docs/tutorial.md" })
        {
            var commands = BlocksOf(page, "sh").Where(block => !block.StartsWith("dotnet ", StringComparison.Ordinal));
            var script = string.Concat(commands)
                .Replace("lpsd-service ", $"{Program} ")
                .Replace("python3 ", $"'{Python.Interpreter}' ")
                .Replace("http://127.0.0.1:5080/", service.Address.AbsoluteUri);

            var output = await Command.SucceedAsync(folder.Path, "sh", "-ec", script);

            var quoted = BlocksOf(page, "text")
                .SelectMany(block => block.Split(['\n', '…'], StringSplitOptions.TrimEntries));
            Assert.All(quoted.Where(words => words.Length > 0), words => Assert.Contains(words, output));
            Assert.NotEmpty(quoted);
        }

        Assert.Equal(1 + 8320, File.ReadLines(folder.File("paper.csv")).Count());
        Assert.All(["results/limits.png", "photons/limits.png"], plot => Assert.True(File.Exists(folder.File(plot))));
    }

    [Fact]
    public void EveryLinkWithinTheManualLeadsSomewhere()
    {
        var pages = Directory
            .GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md")
            .Append(Path.Combine(Checkout.Root, "README.md"));
        static IEnumerable<string> AnchorsOf(string page) =>
            File.ReadLines(page)
                .Where(line => line.StartsWith('#'))
                .Select(line =>
                    NotInAnchor().Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-')
                );

        var broken =
            from page in pages
            from link in Link().Matches(File.ReadAllText(page))
            let file = link.Groups["file"].Value
            let target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file)
            let anchor = link.Groups["anchor"]
            where !Path.Exists(target) || (anchor.Success && !AnchorsOf(target).Contains(anchor.Value))
            select $"{Path.GetFileName(page)}: {link}";

        Assert.Empty(broken);
    }

    private static string Read(string file) => File.ReadAllText(Path.Combine(Checkout.Root, file));

    private static List<string> BlocksOf(string page, string language) =>
        [
            .. Block()
                .Matches(Read(page))
                .Where(block => block.Groups["language"].Value == language)
                .Select(block => block.Groups["text"].Value),
        ];

    /// <summary>Without their comments.</summary>
    private static List<string> DotnetCommands() =>
        [
            .. BlocksOf("README.md", "sh")
                .SelectMany(block => block.Split('\n'))
                .Where(line => line.StartsWith("dotnet ", StringComparison.Ordinal))
                .Select(line => line.Split('#')[0].Trim()),
        ];

    [GeneratedRegex(@"^```(?<language>\w+)\n(?<text>.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#\s]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex NotInAnchor();
}
