using Lpsd;
using Lpsd.Formats.Strain;
using LpsdService.Catalog.Files;

namespace LpsdService.Catalog.Imports;

internal enum SkipCause
{
    NotStrain,
    NoChannel,
    NoData,
}

/// <summary>A file that an import passes over. One task stores it for the next.</summary>
/// <param name="LeftOut">The bad times of a file in which nothing else was left.</param>
internal sealed record SkippedFile(
    FoundFile File,
    SkipCause Cause,
    string? Detector,
    string Message,
    IReadOnlyList<LeftOutTime> LeftOut
)
{
    public static SkippedFile Of(FoundFile file, InputException fault) =>
        fault switch
        {
            NoDataException empty => new(file, SkipCause.NoData, empty.Detector, fault.Message, empty.LeftOut),
            NotStrainException => new(file, SkipCause.NotStrain, null, fault.Message, []),
            _ => new(file, SkipCause.NoChannel, FileNameFacts.Of(file.Name).Detector, fault.Message, []),
        };

    public static bool LacksChannel(InputException fault) =>
        fault is ChannelAbsentException or AmbiguousChannelException { StrainChannels.Count: 0 };

    public string Warning() => $"{File.RealPath} is left out. {Message}";
}
