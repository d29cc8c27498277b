using Lpsd.DarkMatter;
using Lpsd.Inference;
using Lpsd.Matched.Scanning;
using Lpsd.Matched.Summing;

namespace Lpsd.Matched.Candidates;

/// <summary>Finds the clusters of one band, and puts each through the tests.</summary>
internal sealed class MatchedExaminer(FilteredBand band, BandScan scan, LimitColumns limits)
{
    public List<MatchedCandidate> Examine(CancellationToken cancellation)
    {
        if (band.Series.Min(series => series?.Resolution) is not { } resolution)
        {
            return [];
        }

        var (model, centre) = (band.Model, band.Band.Centre);
        var binWidth = model.Grid.LogStep * centre;
        var finder = new ClusterFinder(
            model.Options,
            model.Grid.Count,
            resolution / binWidth,
            model.LineWidth(centre) / binWidth
        );
        finder.Add(limits.FirstBin, limits.Q0);
        return SideLobes
            .Without(finder.Clusters, PeakOf)
            .ConvertAll(cluster =>
            {
                cancellation.ThrowIfCancellationRequested();
                return Examine(cluster);
            });
    }

    private double FineBinOf(Cluster cluster) => band.Band.FineBinOf(band.Model.Grid.Frequency(cluster.PeakBin));

    /// <summary>The series that adds most to μ̂ decides how the peak spreads.</summary>
    private Peak PeakOf(Cluster cluster)
    {
        var (factors, bin) = (
            scan.ForDiscovery.EstimatorAt(FineBinOf(cluster))!.Factors,
            (int)Math.Round(FineBinOf(cluster))
        );
        var leading = Enumerable
            .Range(0, factors.Length)
            .Where(series => factors[series] > 0)
            .MaxBy(series => factors[series] * band.Excess(series, bin));
        var tally = band.Sums.Tallies[leading];
        var leakage = SideLobes.LeakageOf(band.Series[leading]!, edges: 2 * (tally.Pieces + tally.Glitches));
        return new Peak(
            band.Model.Grid.Frequency(cluster.PeakBin),
            limits.MuHat[cluster.PeakBin - limits.FirstBin],
            leakage
        );
    }

    private MatchedCandidate Examine(Cluster cluster)
    {
        var (peak, grid) = (PeakOf(cluster), band.Model.Grid);
        var (estimator, bin) = (
            scan.ForDiscovery.EstimatorAt(FineBinOf(cluster))!,
            (int)Math.Round(FineBinOf(cluster))
        );
        var readings = new PeakReadings(band, bin);
        var detectors = new DetectorComparison(band, readings, bin);
        var (line, lineTest) = KnownLineTest(cluster, readings);
        var (shapeTests, spectrum) = new LineShapeFit(band, estimator, bin).Run();
        var (timeTest, coherenceTest) = (TimeTest(readings), CoherenceTest(readings));

        (Veto Veto, bool Applies)[] vetoes =
        [
            (Veto.KnownLine, line is not null),
            (Veto.SingleDetector, detectors.IsMissed),
            (Veto.InconsistentAmplitude, detectors.IsInconsistent),
            (Veto.InconsistentTime, timeTest.Verdict == Verdict.Failed),
            (Veto.LineShape, shapeTests.Any(test => test.Verdict == Verdict.Failed)),
            (Veto.NoCoherence, coherenceTest.Verdict == Verdict.Failed),
        ];
        var ofMuHat = scan.ForLimits.EstimatorAt(FineBinOf(cluster))!;
        var summary = new Candidate
        {
            Frequency = peak.Frequency,
            Significance = Math.Sqrt(cluster.Q0),
            Vetoes = [.. vetoes.Where(veto => veto.Applies).Select(veto => veto.Veto)],
            IsConfirmed = detectors.IsConfirmed,
            Line = line?.Description,
            Bin = cluster.PeakBin,
            FMin = grid.Frequency(cluster.FirstBin),
            FMax = grid.Frequency(cluster.LastBin),
            MuHat = peak.MuHat,
            Sigma = new Reading(peak.MuHat, ofMuHat.Sigma / band.ShareInBin(ofMuHat, bin), ofMuHat.Modes).Error,
            Disagreement = detectors.Disagreement,
            Detectors = detectors.Fits,
            Segments = [],
        };
        return new MatchedCandidate(
            summary,
            [lineTest, detectors.Test(), timeTest, .. shapeTests, coherenceTest],
            spectrum
        )
        {
            Leakage = peak.Leakage,
        };
    }

    /// <summary>
    /// Where the lists of several detectors have a line there, that of the one which sees most names it.
    /// </summary>
    private (KnownLine? Line, CandidateTest Test) KnownLineTest(Cluster cluster, PeakReadings readings)
    {
        const CandidateTestKind Kind = CandidateTestKind.KnownLine;
        var (low, last) = (
            band.Model.Grid.Frequency(cluster.FirstBin - 1),
            band.Model.Grid.Frequency(cluster.LastBin + 1)
        );
        List<DetectorSetup> listed =
        [
            .. from series in readings.Series
            let reading = readings.Of([series])
            orderby reading.MuHat / reading.Sigma descending
            where band.Model.Detectors[series].Lines is not null
            select band.Model.Detectors[series],
        ];
        foreach (var setup in listed)
        {
            // A Compton frequency lies below its line.
            if (setup.Lines!.Find(low, last + band.Model.LineWidth(last)) is { } line)
            {
                return (
                    line,
                    new CandidateTest(Kind, Verdict.Failed, null, $"It touches a listed line of {setup.Name}.")
                );
            }
        }

        var names = string.Join(" or ", listed.Select(setup => setup.Name).Distinct().Order(StringComparer.Ordinal));
        return (
            null,
            listed.Count == 0
                ? new CandidateTest(Kind, Verdict.Undecided, null, "No detector has a list of known lines.")
                : new CandidateTest(Kind, Verdict.Passed, null, $"It touches no listed line of {names}.")
        );
    }

    private CandidateTest TimeTest(PeakReadings readings)
    {
        const CandidateTestKind Kind = CandidateTestKind.Time;
        if (readings.OfParts() is not [_, _, ..] parts)
        {
            var seconds = Layout.Band.CoherenceTimesPerStretch * band.Band.CoherenceTime;
            return new CandidateTest(
                Kind,
                Verdict.Undecided,
                null,
                "The data are too short to compare parts of the run, "
                    + $"which at this frequency last {seconds:F0} s or more."
            );
        }

        var (sigma, mean) = (Reading.Disagreement(parts, sharedField: 0), Reading.Mean(parts).MuHat);
        var shares = string.Join(", ", parts.Select(part => $"{part.MuHat / mean:F2}"));
        return CandidateTest.Judge(
            Kind,
            sigma,
            Reading.DisagreementIfAlone(parts, sharedField: 0),
            band.Model.Options.InconsistentAmplitudeSigma,
            $"The {parts.Count} parts of the run hold {shares} of its mean power, and differ by {sigma:F1}σ"
        );
    }

    /// <summary>Of several pairs, the one that fails, or else the one that can tell most.</summary>
    private CandidateTest CoherenceTest(PeakReadings readings)
    {
        const CandidateTestKind Kind = CandidateTestKind.Coherence;
        var tests = new List<(CandidateTest Test, double Possible)>();
        foreach (var (first, second) in SeriesPairs.Of(band.Series.Count))
        {
            var (one, other) = (readings.DetectorOf(first), readings.DetectorOf(second));
            var areSites = one != other && readings.Series.Contains(first) && readings.Series.Contains(second);
            if (!areSites || readings.OfPair(first, second) is not var (cross, phase))
            {
                continue;
            }

            var (own, shared) = (readings.Of([first, second]), readings.SharedField([first], [second]));
            var sigma = cross.MuHat < own.MuHat ? Reading.Disagreement([own, cross], shared) : 0;
            var possible = Reading.Disagreement([own, cross with { MuHat = 0 }], shared);
            var measured =
                $"{one} and {other} share {cross.MuHat / own.MuHat:F2} of the power that one field would give, "
                + $"at a phase of {double.RadiansToDegrees(phase):F0}°, and fall short by {sigma:F1}σ";
            tests.Add(
                (
                    CandidateTest.Judge(Kind, sigma, possible, band.Model.Options.InconsistentAmplitudeSigma, measured),
                    possible
                )
            );
        }

        return tests.Count == 0
            ? new CandidateTest(
                Kind,
                Verdict.Undecided,
                null,
                "No two detectors have data of the same time at this frequency."
            )
            : tests.MaxBy(entry => (entry.Test.Verdict == Verdict.Failed, entry.Possible)).Test;
    }
}
