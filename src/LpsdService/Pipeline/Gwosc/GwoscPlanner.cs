using System.Text.RegularExpressions;
using Lpsd;
using Lpsd.Formats.Strain;
using LpsdService.Catalog.Archive;
using LpsdService.Common;
using LpsdService.Jobs;

namespace LpsdService.Pipeline.Gwosc;

/// <summary>A listing's plan is its request. Planning never contacts the archive.</summary>
internal sealed partial class GwoscPlanner(LpsdOptions options) : IJobPlanner<GwoscRequest>
{
    private const double CpuSecondsPerDetector = 0.2;

    public JobDraft Plan(GwoscRequest request)
    {
        InputException.Require(options.Gwosc.Address is not null, ArchiveClient.OffMessage);
        InputException.Require(
            RunName().IsMatch(request.Run),
            $"run is '{UserText.Shorten(request.Run)}'. Give a name such as O3, O3a or O3a_16KHZ_R1."
        );
        InputException.Require(
            request.Detectors.Count > 0
                && request.Detectors.All(name => name is not null && DetectorName().IsMatch(name)),
            "detectors is empty, or holds something that is no detector. Give names such as H1, L1 and V1."
        );
        InputException.Require(
            SampleRates.IsPossible(request.SampleRate),
            $"sampleRate is {request.SampleRate}. Give 16384 or 4096."
        );
        InputException.Require(
            !(request.GpsStart >= request.GpsEnd),
            $"gpsStart is {request.GpsStart} and gpsEnd is {request.GpsEnd}. "
                + "Give an end after the start, as a GPS time and not a duration."
        );
        var filled = request with
        {
            Detectors = [.. request.Detectors.Select(name => name.ToUpperInvariant()).Distinct()],
            Name = UserText.CheckName(request.Name),
        };
        return new JobDraft(
            filled,
            filled,
            [new TaskDraft(ListingStage.Name, 0, CpuSecondsPerDetector * filled.Detectors.Count)]
        )
        {
            Name = filled.Name,
        };
    }

    [GeneratedRegex(@"^[A-Za-z0-9_]{1,40}\z")]
    private static partial Regex RunName();

    [GeneratedRegex(@"^[A-Za-z][0-9]\z")]
    private static partial Regex DetectorName();
}
