using Lpsd.Conditioning;
using Lpsd.Matched.Layout;
using Lpsd.Spectra;
using Lpsd.Timing;

namespace Lpsd.Matched.Weighting;

/// <summary>
/// The only step that reads strain. It gates a piece's glitches, splits it into bands, and multiplies each band by the
/// inverse of its momentary noise. A weight does not vary across its band, so a signal's response is known exactly, and
/// no line, however strong, is whitened away.
/// </summary>
internal static class PieceWeigher
{
    /// <summary>The share of the work that reading, gating and splitting take.</summary>
    private const double SplittingShare = 0.85;

    public static long MemoryBytes(MatchedLayout layout, Piece piece, int threads)
    {
        var rate = layout.Segments[piece.Segment].SampleRate;
        List<long> bands = [0, .. layout.BandsOf(piece).Select(band => BandPiece.Bytes(band, piece))];

        // While its noise is followed, a band's spectra take twice the room of its samples.
        return new ScanScale(rate).MemoryBytes(piece.Samples.Length, threads)
            + BandSplitter.MemoryBytes(rate, threads)
            + bands.Sum()
            + (2 * bands.OrderDescending().Take(threads).Sum());
    }

    /// <summary>One for each of <see cref="MatchedLayout.BandsOf"/>. The threads do not change a bit.</summary>
    /// <param name="segment">The samples of the piece's whole segment, of which only its own are read.</param>
    public static IReadOnlyList<BandPiece> Weigh(
        MatchedLayout layout,
        Piece piece,
        ISampleSource segment,
        ComputeContext context
    )
    {
        List<BandPiece> bands = [.. layout.BandsOf(piece).Select(band => new BandPiece(band, piece))];
        if (bands.Count == 0)
        {
            return bands;
        }

        var scanned = new FrequencyBand(bands[0].Band.Core.Low, bands[^1].Band.Core.High);
        using var gated = new ConditionedStrain(
            new SampleExcerpt(segment, piece.Samples),
            new ConditioningOptions(scanned, Gating: true),
            context
        );
        var faded = new FadedStrain(piece, gated);
        new BandSplitter(piece, segment.SampleRate, bands).Split(faded, context.Step(0, SplittingShare));

        var report = gated.Finish();
        var exposure = new Exposure(
            piece,
            segment.SampleRate,
            report.Gates.Select(gate => gate.Samples),
            faded.Dropouts
        );
        var passBand =
            layout.Segments[piece.Segment].MayBeFiltered && report.Floor is { } floor
                ? FilterFinder.PassBandOf(floor)
                : FrequencyBand.All;

        // The widest bands go first, so that the threads finish together.
        context
            .Step(SplittingShare, 1)
            .For(bands.Count, index =>
            {
                var series = bands[^(index + 1)];
                (series.Tally.GatedSeconds, series.Tally.Glitches) = (exposure.GatedSeconds, report.Gates.Count);
                series.Tally.DropoutSeconds = exposure.DropoutSeconds;
                Weigh(layout, series, exposure, passBand);
            });
        return bands;
    }

    private static void Weigh(MatchedLayout layout, BandPiece series, Exposure exposure, FrequencyBand passBand)
    {
        var (core, tally) = (series.Band.Core, series.Tally);
        var isFiltered = passBand.StartsAbove(core.Low) || passBand.EndsBelow(core.High);
        if (!isFiltered && NoiseTracker.WeightsOf(series, exposure) is { } weights)
        {
            var curve = new WeightCurve(weights);
            series.Scale = Math.Sqrt(weights.Average());
            Multiply(series, curve);
            Record(layout, series, curve, exposure);
            (tally.Pieces, tally.Segments) = (1, series.Piece.Samples.Start == 0 ? 1 : 0);
            return;
        }

        Array.Clear(series.Re);
        Array.Clear(series.Im);
        var seconds = Enumerable.Range(0, exposure.Ticks).Sum(exposure.SignalAt) * Band.Tick;
        if (isFiltered)
        {
            (tally.FilteredSeconds, tally.PassBand) = (seconds, passBand);
        }
        else
        {
            tally.DropoutSeconds += seconds;
        }
    }

    private static void Multiply(BandPiece series, WeightCurve curve)
    {
        var (weights, inverseScale) = (
            new double[NoiseTracker.HopSeconds * series.Band.Channel.Rate],
            1 / series.Scale
        );
        for (var hop = 0; hop < curve.Hops; hop++)
        {
            curve.Fill(hop, 0, weights);
            var re = series.Re.AsSpan(hop * weights.Length, weights.Length);
            var im = series.Im.AsSpan(hop * weights.Length, weights.Length);
            for (var index = 0; index < weights.Length; index++)
            {
                var factor = weights[index] * inverseScale;
                (re[index], im[index]) = ((float)(re[index] * factor), (float)(im[index] * factor));
            }
        }
    }

    private static void Record(MatchedLayout layout, BandPiece series, WeightCurve curve, Exposure exposure)
    {
        var weights = new double[(int)(NoiseTracker.HopSeconds / Band.Tick)];
        for (var tick = 0; tick < exposure.Ticks; tick++)
        {
            var (hop, offset) = Math.DivRem(tick, weights.Length);
            if (offset == 0)
            {
                curve.Fill(hop, 0.5, weights);
            }

            var (weight, time) = (weights[offset], series.Piece.PaddedStart + ((tick + 0.5) * Band.Tick));
            var seconds = exposure.SignalAt(tick) * Band.Tick;
            if (weight <= 0)
            {
                series.Tally.DropoutSeconds += seconds;
                continue;
            }

            // The noise of y has the density W²·S, which is W where the weight is right.
            var step = (int)((time - series.Stretch.Start) / series.Band.LagStep) - series.FirstStep;
            series.SignalWeights[step] += weight * seconds;
            series.NoiseWeights[step] += weight * exposure.NoiseAt(tick) * Band.Tick;

            var place = Math.Clamp(
                (int)(time / layout.Span * MatchedLayout.TimelineSteps),
                0,
                MatchedLayout.TimelineSteps - 1
            );
            series.Tally.LiveSeconds[place] += seconds;
            series.Tally.Weights[place] += weight * seconds;
        }
    }
}
