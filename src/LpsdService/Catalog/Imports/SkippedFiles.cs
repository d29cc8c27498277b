using System.Collections.Concurrent;
using Lpsd;
using Lpsd.Formats.Strain;
using LpsdService.Catalog.Files;

namespace LpsdService.Catalog.Imports;

/// <summary>
/// The files that an import passes over. A run has files from when nothing was observed or no strain was made, and a
/// folder may also hold notes and lists. Any other fault fails the import.
/// </summary>
internal sealed class SkippedFiles(IEnumerable<SkippedFile> earlier)
{
    /// <summary>Files that are no strain each have their own cause, and so many are told.</summary>
    private const int MaxListed = 10;

    /// <summary>Files that share a cause are counted, and so many are named.</summary>
    private const int MaxNamed = 3;

    private readonly ConcurrentBag<SkippedFile> files = [.. earlier];

    public string? FirstReason => InOrder().FirstOrDefault()?.Warning();

    public List<SkippedFile> InOrder() => [.. files.OrderBy(file => file.File.RealPath, StringComparer.Ordinal)];

    /// <summary>Names the file in any failure.</summary>
    /// <returns>Null if the file is passed over.</returns>
    public T? Guard<T>(FoundFile file, Func<T> read)
        where T : class
    {
        try
        {
            // A pipe or device has no length, and opening it could wait for ever.
            return new FileInfo(file.RealPath).Length > 0 ? read() : throw new NotStrainException("The file is empty.");
        }
        catch (InputException exception) when (MayPassOver(file, exception))
        {
            files.Add(SkippedFile.Of(file, exception));
            return null;
        }
        catch (Exception exception)
            when (exception
                    is InputException
                        or FileNotFoundException
                        or DirectoryNotFoundException
                        or UnauthorizedAccessException
            )
        {
            throw new InputException($"{file.RealPath}: {exception.Message}", exception);
        }
    }

    /// <summary>The bad times of the files in which nothing else was left.</summary>
    public IEnumerable<LeftOutTime> LeftOutOf(string detector) =>
        InOrder().Where(file => file.Detector == detector).SelectMany(file => file.LeftOut);

    /// <summary>Of the files that leave gaps in a detector's dataset.</summary>
    public List<string> WarningsOf(string detector) => Totals(InOrder().Where(file => file.Detector == detector));

    /// <summary>Of the files that belong to none of these detectors.</summary>
    public List<string> WarningsBeside(IReadOnlyCollection<string> detectors)
    {
        var others = InOrder().Where(file => !detectors.Contains(file.Detector)).ToList();
        var notStrain = others.FindAll(file => file.Cause == SkipCause.NotStrain);
        List<string> warnings = [.. Totals(others), .. notStrain.Take(MaxListed).Select(file => file.Warning())];
        return notStrain.Count > MaxListed
            ? [.. warnings, $"{notStrain.Count - MaxListed} more files without strain are left out."]
            : warnings;
    }

    private static bool MayPassOver(FoundFile file, InputException fault)
    {
        var promisesStrain = file.IsNamed || FileNameFacts.Of(file.Name).Start is not null;
        return fault is NoDataException
            || SkippedFile.LacksChannel(fault)
            || (fault is NotStrainException && !promisesStrain);
    }

    private static List<string> Totals(IEnumerable<SkippedFile> skipped) =>
        [
            .. skipped
                .Where(file => file.Cause != SkipCause.NotStrain)
                .GroupBy(file =>
                    file.Cause == SkipCause.NoChannel ? "lack the strain channel" : "hold only gaps or bad times"
                )
                .Select(same =>
                    $"{same.Count()} of the files {same.Key}, and each is left out: "
                    + string.Join(", ", same.Take(MaxNamed).Select(file => file.File.Name))
                    + (same.Count() > MaxNamed ? " and more." : ".")
                ),
        ];
}
