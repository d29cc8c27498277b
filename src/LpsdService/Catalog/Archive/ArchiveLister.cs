using System.Text.RegularExpressions;
using Lpsd;
using Lpsd.Formats.Strain;
using Lpsd.Timing;
using LpsdService.Common;
using LpsdService.Records;

namespace LpsdService.Catalog.Archive;

/// <summary>
/// Makes one dataset per detector from the archive's lists of files and times. It downloads no strain.
/// </summary>
internal sealed partial class ArchiveLister(ArchiveRoutes routes, ArchiveClient client, LpsdOptions options)
{
    /// <summary>For the lists that not every run has.</summary>
    private const int OptionalAttempts = 2;

    private static readonly string[] InjectionKinds = ["CBC", "BURST", "DETCHAR", "CW", "STOCH"];

    public async Task<List<Dataset>> ListAsync(GwoscRequest request, CancellationToken cancellation)
    {
        var runs = await routes.RunsAsync(cancellation);
        var parts = runs.Where(run => Matches(run.Key, request.Run)).GroupBy(run => PartOf(run.Key)).ToList();
        var known = runs.Keys.Select(PartOf).Distinct().Order(StringComparer.Ordinal).Select(UserText.Shorten);
        InputException.Require(
            parts.Count > 0,
            $"The archive has no run {request.Run}. It has {string.Join(", ", known)}."
        );
        var datasets = new List<Dataset>();
        foreach (var detector in request.Detectors)
        {
            var listing = new DetectorListing(detector, request.SampleRate);
            foreach (var releases in parts)
            {
                await AddPartAsync(listing, releases, request, cancellation);
            }

            var all = parts.SelectMany(part => part).ToList();
            datasets.Add(
                listing.ToDataset(request.Name ?? $"{request.Run}, {detector}")
                    ?? throw new InputException(
                        $"The archive has no usable strain of {detector} at {request.SampleRate} Hz in these times. "
                            + $"{request.Run} spans "
                            + $"{new GpsSpan(all.Min(run => run.Value.GpsStart), all.Max(run => run.Value.GpsEnd))}, "
                            + $"with {string.Join(", ", all.SelectMany(run => run.Value.Detectors).Distinct())}. "
                            + "Correct detectors, sampleRate, gpsStart or gpsEnd."
                    )
            );
        }

        return datasets;
    }

    /// <summary>O3a, of O3a_16KHZ_R1.</summary>
    private static string PartOf(string release) => release.Split('_')[0];

    private static bool Matches(string release, string asked) =>
        new[] { release, PartOf(release), LetterOfPart().Replace(PartOf(release), "") }.Contains(
            asked,
            StringComparer.OrdinalIgnoreCase
        );

    /// <summary>A name without a rate stands for 4096 Hz.</summary>
    private static bool NamesRate(string release, double rate) =>
        release.Contains("_16KHZ", StringComparison.OrdinalIgnoreCase) == rate > 4096;

    [GeneratedRegex("(?<=[0-9])[a-z]$")]
    private static partial Regex LetterOfPart();

    /// <summary>Takes the latest release that has files at the rate.</summary>
    private async Task AddPartAsync(
        DetectorListing listing,
        IEnumerable<KeyValuePair<string, ArchiveRun>> releases,
        GwoscRequest request,
        CancellationToken cancellation
    )
    {
        var asked = new GpsSpan(request.GpsStart ?? GpsSpan.Always.Start, request.GpsEnd ?? GpsSpan.Always.End);
        var byPreference = releases
            .Where(release => release.Value.Detectors.Contains(listing.Detector))
            .OrderByDescending(release => NamesRate(release.Key, request.SampleRate))
            .ThenByDescending(release => release.Key, StringComparer.Ordinal);
        foreach (var (name, run) in byPreference)
        {
            if (new GpsSpan(run.GpsStart, run.GpsEnd).Intersect(asked) is not { } span)
            {
                continue;
            }

            var links = await routes.LinksAsync(name, listing.Detector, span, cancellation);
            links.RemoveAll(link => link.Format != DetectorListing.Format || link.SampleRate != request.SampleRate);
            if (links.Count > 0)
            {
                links.ForEach(link => listing.AddFile(client.AddressOf(new Uri(client.Root, link.Url)), link.Span));
                await AddTimesAsync(listing, name, span, cancellation);
                return;
            }
        }
    }

    private async Task AddTimesAsync(DetectorListing listing, string run, GpsSpan span, CancellationToken cancellation)
    {
        Task<SegmentList?> TimesAsync(string flag, int attempts) =>
            routes.TimesAsync(run, $"{listing.Detector}_{flag}", span, attempts, cancellation);

        async Task<SegmentList?> OptionalAsync(string flag)
        {
            try
            {
                return await TimesAsync(flag, OptionalAttempts);
            }
            catch (InputException)
            {
                listing.Warn(
                    $"The archive did not deliver its list {listing.Detector}_{flag}, so that is not applied."
                );
                return null;
            }
        }

        var data = await TimesAsync("DATA", options.Gwosc.Attempts)
            ?? throw new InputException(
                $"The archive has no list {listing.Detector}_DATA for {run}, so its gaps are unknown. "
                    + "Download the files, and import them."
            );
        var good = await TimesAsync("CBC_CAT1", options.Gwosc.Attempts);
        if (good is null)
        {
            listing.Warn(
                $"The archive has no list {listing.Detector}_CBC_CAT1, "
                    + "so times with known severe problems are not left out. Give them in vetoes."
            );
        }

        // As in a file's mask, a second must pass the CAT1 of each search group. A list that none passes is not filled
        // in.
        var ofBursts = await OptionalAsync("BURST_CAT1") is { Spans.Count: > 0 } filled ? filled : data;
        listing.AddTimes(data, data.Intersect(good ?? data).Intersect(ofBursts));
        foreach (var kind in InjectionKinds)
        {
            var without = await OptionalAsync($"NO_{kind}_HW_INJ") ?? data;
            listing.AddInjections(data.Except(without).Spans.Select(time => new HardwareInjection(kind, time)));
        }
    }
}
