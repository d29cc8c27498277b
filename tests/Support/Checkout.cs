namespace Lpsd.TestSupport;

/// <summary>Finds the repository, and the public LIGO files kept in <c>../shared</c> beside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string SharedData(string relativePath) =>
        Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relativePath));

    /// <summary>
    /// The reason to skip a test whose prerequisite is missing. CI never skips, so there the test fails.
    /// </summary>
    public static string? SkipUnless(bool isPresent, string reason) =>
        isPresent || Environment.GetEnvironmentVariable("LPSD_TEST_REQUIRE_ALL") == "1" ? null : reason;

    public static string? SkipWithoutSharedData() =>
        SkipUnless(
            Directory.Exists(SharedData("strain")),
            "Needs the real detector files in ../shared/data, beside the checkout."
        );

    /// <summary>The slowest trials, and most in a browser, are left to CI and to those who ask for them.</summary>
    public static string? SkipAsLong() =>
        SkipUnless(
            Environment.GetEnvironmentVariable("LPSD_TEST_LONG") == "1"
                || Environment.GetEnvironmentVariable("LPSD_TEST_FULL") == "1",
            "A long trial, which CI runs. Set LPSD_TEST_LONG=1 to run it here."
        );

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "LpsdService.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run only inside the repository.");
        }

        return folder.FullName;
    }
}
