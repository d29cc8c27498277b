using System.Globalization;
using Lpsd.Timing;

namespace Lpsd.Formats.Strain;

/// <summary>Times whose samples must not be analysed.</summary>
/// <param name="Reason">A clause that can follow "because". It names no file, so that files can be added up.</param>
internal sealed record BadTimes(string Reason, SegmentList Times)
{
    /// <summary>Whether these are the times for which the file says that it has no data at all.</summary>
    public bool AreGaps { get; init; }
}

/// <summary>How much strain that the files hold was left out for one reason.</summary>
/// <param name="Seconds">A sample that is bad for several reasons counts under the first.</param>
internal sealed record LeftOutTime(string Reason, double Seconds)
{
    public static List<LeftOutTime> Total(IEnumerable<LeftOutTime> parts) =>
        [
            .. parts.GroupBy(
                part => part.Reason,
                (reason, same) => new LeftOutTime(reason, same.Sum(part => part.Seconds))
            ),
        ];

    public string Warning() =>
        string.Create(CultureInfo.InvariantCulture, $"{Seconds:0.######} s of strain are left out, because {Reason}.");
}

/// <summary>What a file's flags say about its strain.</summary>
internal sealed record DataQuality(
    IReadOnlyList<BadTimes> BadTimes,
    IReadOnlyList<HardwareInjection> Injections,
    IReadOnlyList<string> Warnings
)
{
    public static DataQuality Unknown { get; } = new([], [], []);

    public DataQuality And(DataQuality other) =>
        new([.. BadTimes, .. other.BadTimes], [.. Injections, .. other.Injections], [.. Warnings, .. other.Warnings]);

    public DataQuality Moved(Func<GpsTime, GpsTime> move)
    {
        GpsSpan MovedSpan(GpsSpan span) => new(move(span.Start), move(span.End));
        return new DataQuality(
            [.. BadTimes.Select(bad => bad with { Times = new SegmentList(bad.Times.Spans.Select(MovedSpan)) })],
            [.. Injections.Select(injection => injection with { Span = MovedSpan(injection.Span) })],
            Warnings
        );
    }
}
