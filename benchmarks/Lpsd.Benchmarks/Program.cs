using Lpsd.Benchmarks;

var authorsAt = Array.IndexOf(args, "--authors");
var authorsProgram = authorsAt < 0 ? null : args.ElementAtOrDefault(authorsAt + 1);
var benchmarks = new Dictionary<string, Action<string>>
{
    ["spectrum"] = folder => SpectrumSpeed.Run(folder, authorsProgram),
    ["library"] = _ => SpectrumSpeed.RunAcrossPowerOfTwo(),
    ["statistics"] = _ => StatisticsSpeed.Run(),
    ["search"] = SpectrumSpeed.RunSearches,
    ["matched"] = FileSpeed.Matched,
    ["reuse"] = FileSpeed.Reuse,
    ["files"] = FileSpeed.Paper,
    ["o3"] = WholeRuns.O3,
    ["hundred"] = WholeRuns.HundredHours,
    ["memory"] = MemoryDrift.Run,
    ["accuracy"] = _ => AccuracyTable.Run(),
    ["budget"] = LargeRuns.SmallBudget,
    ["paper"] = LargeRuns.Paper,
    ["longest"] = LargeRuns.Longest,
};
var names = args.Where((_, index) => authorsAt < 0 || (index != authorsAt && index != authorsAt + 1)).ToList();
if (!names.All(benchmarks.ContainsKey) || (authorsAt >= 0 && !File.Exists(authorsProgram)))
{
    Console.Error.WriteLine(
        $"Usage: [{string.Join("] [", benchmarks.Keys)}] [--authors PATH_TO_LPSD_EXEC]. "
            + "Without names, the first three run."
    );
    return 2;
}

if (!Yardstick.IsAvailable)
{
    Console.Error.WriteLine(
        "The yardstick needs FFTW's libfftw3.so.3. On Debian or Ubuntu, install the package libfftw3-double3."
    );
    return 2;
}

foreach (var name in names.Count > 0 ? names : benchmarks.Keys.Take(3))
{
    Yardstick.Measure();
    Console.WriteLine($"{name} (yardstick {Yardstick.Seconds:F4} s, {Environment.ProcessorCount} cores)");
    var folder = Directory.CreateTempSubdirectory("lpsd-benchmark-");
    try
    {
        benchmarks[name](folder.FullName);
    }
    finally
    {
        folder.Delete(recursive: true);
    }
}

return Report.AllTargetsMet ? 0 : 1;
