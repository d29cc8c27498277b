namespace LpsdService.Tests.Compatibility;

/// <summary>
/// What released versions promised: the first in Compatibility/Frozen, and each later one in a folder there. With
/// <c>LPSD_TEST_FREEZE=1</c> the tests first write those files of the latest that are missing, and never one that
/// exists.
/// </summary>
internal static class Frozen
{
    public const int Latest = 2;

    public static string PathOf(int version, string name) =>
        Path.Combine(
            Checkout.Root,
            "tests",
            "LpsdService.Tests",
            "Compatibility",
            "Frozen",
            version == 1 ? "" : $"version-{version}",
            name
        );

    public static bool IsToBeWritten(string name)
    {
        var isWanted =
            Environment.GetEnvironmentVariable("LPSD_TEST_FREEZE") == "1" && !File.Exists(PathOf(Latest, name));
        if (isWanted)
        {
            Directory.CreateDirectory(PathOf(Latest, ""));
        }

        return isWanted;
    }

    /// <summary>A file as each version from <paramref name="since"/> on had it.</summary>
    public static List<string> Texts(string name, string present, int since = 1)
    {
        if (IsToBeWritten(name))
        {
            File.WriteAllText(PathOf(Latest, name), present.ReplaceLineEndings("\n").TrimEnd() + "\n");
        }

        return
        [
            .. Enumerable.Range(since, Latest - since + 1).Select(version => File.ReadAllText(PathOf(version, name))),
        ];
    }
}

/// <summary>
/// An interface as a set of facts, one a line. A later version may add offers but drop none. It may drop demands,
/// but add none to anything that was there before.
/// </summary>
internal static class Contract
{
    private const string Demands = " demands ";

    public static string Demand(string owner, string what) => owner + Demands + what;

    public static List<string> Breaks(IEnumerable<string> before, IEnumerable<string> after)
    {
        var (old, present) = (before.ToHashSet(), after.ToHashSet());
        var dropped = old.Except(present).Where(fact => !fact.Contains(Demands, StringComparison.Ordinal));
        var demanded = present.Except(old).Where(fact => fact.Split(Demands) is [var owner, _] && old.Contains(owner));
        return [.. dropped.Select(fact => "Gone: " + fact), .. demanded.Select(fact => "New: " + fact)];
    }

    public static void AssertKept(IEnumerable<string> before, IEnumerable<string> after)
    {
        var breaks = Breaks(before, after);
        Assert.True(breaks.Count == 0, "These changes would break users:\n" + string.Join('\n', breaks));
    }
}
