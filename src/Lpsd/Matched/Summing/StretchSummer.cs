using System.Numerics.Tensors;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Weighting;
using Lpsd.Numerics.Fourier;

namespace Lpsd.Matched.Summing;

/// <summary>
/// Adds stretches to a band's sums. Given them in order, the sums have the same bits however often they were stored and
/// read in between. It serves one thread.
/// </summary>
internal sealed class StretchSummer(BandSums sums)
{
    private readonly Band band = sums.Band;
    private readonly RealPair transform = new(new SpanFft(sums.Band.TransformLength));
    private readonly (float[] Re, float[] Im)?[] spectra = new (float[], float[])?[sums.SeriesCount];

    /// <summary>Beside the sums: the transform with its workspace and plan, and each series' spectrum.</summary>
    public static long MemoryBytes(Band band) =>
        (7L * sizeof(double) * band.TransformLength) + (2L * sizeof(float) * band.FineBins * band.Series.Count);

    /// <param name="load">Gives this band of a piece. It is asked once for each of the stretch's pieces.</param>
    public void Add(Stretch stretch, Func<Piece, BandPiece> load)
    {
        double[][] ForEachSeries() => [.. spectra.Select(_ => new double[band.LagSteps])];
        var (signalWeights, noiseWeights) = (ForEachSeries(), ForEachSeries());
        var present = new List<int>();
        foreach (var pieces in stretch.Pieces.GroupBy(piece => piece.Series).OrderBy(pieces => pieces.Key))
        {
            Array.Clear(transform.First);
            Array.Clear(transform.Second);
            foreach (var piece in pieces.Select(load))
            {
                Place(piece);
                AddTo(signalWeights[pieces.Key].AsSpan(piece.FirstStep), piece.SignalWeights);
                AddTo(noiseWeights[pieces.Key].AsSpan(piece.FirstStep), piece.NoiseWeights);
                sums.Tallies[pieces.Key].Add(piece.Tally);
            }

            Transform(pieces.Key);
            present.Add(pieces.Key);
        }

        foreach (var second in present)
        {
            AddPower(second, sums.PartPowers[band.PartOf(stretch)][second]);
            present.FindAll(first => first < second).ForEach(first => AddCrossPower(first, second));
        }

        sums.PartLags[band.PartOf(stretch)].Add(signalWeights, noiseWeights);
        if (stretch.Index % sums.BlockStride == 0)
        {
            KeepBlocks(stretch, signalWeights);
        }
    }

    private static void AddTo(Span<double> sum, double[] values) =>
        TensorPrimitives.Add(sum[..values.Length], values, sum);

    /// <summary>Pieces are added and not copied, since their fades overlap.</summary>
    private void Place(BandPiece piece)
    {
        if (piece.Scale == 0)
        {
            return;
        }

        ref var scale = ref sums.Scales[piece.Piece.Series];
        scale = scale == 0 ? piece.Scale : scale;
        var factor = Math.Sqrt(2) * piece.Scale / (scale * band.Channel.Rate);
        var start = (int)((piece.Piece.PaddedStart - piece.Stretch.Start) * band.Channel.Rate);
        var re = transform.First.AsSpan(start, piece.Re.Length);
        var im = transform.Second.AsSpan(start, piece.Im.Length);
        for (var index = 0; index < re.Length; index++)
        {
            re[index] += factor * piece.Re[index];
            im[index] += factor * piece.Im[index];
        }
    }

    private void Transform(int series)
    {
        transform.Forward();
        var (re, im) = spectra[series] ??= (new float[band.FineBins], new float[band.FineBins]);
        TensorPrimitives.ConvertTruncating<double, float>(transform.First.AsSpan(band.FirstFineBin, band.FineBins), re);
        TensorPrimitives.ConvertTruncating<double, float>(
            transform.Second.AsSpan(band.FirstFineBin, band.FineBins),
            im
        );
    }

    private void AddPower(int series, float[] part)
    {
        var (re, im) = spectra[series]!.Value;
        var whole = sums.Real(series, series);
        TensorPrimitives.MultiplyAdd(re, re, whole, whole);
        TensorPrimitives.MultiplyAdd(im, im, whole, whole);
        for (var bin = 0; bin < part.Length; bin++)
        {
            var power = 0f;
            for (var fine = bin * BandSums.FineBinsPerPartBin; fine < (bin + 1) * BandSums.FineBinsPerPartBin; fine++)
            {
                power += (re[fine] * re[fine]) + (im[fine] * im[fine]);
            }

            part[bin] += power;
        }
    }

    private void AddCrossPower(int first, int second)
    {
        var ((a, b), (c, d)) = (spectra[first]!.Value, spectra[second]!.Value);
        var (real, imaginary) = (sums.Real(first, second), sums.Imaginary(first, second));
        for (var bin = 0; bin < real.Length; bin++)
        {
            real[bin] += (a[bin] * c[bin]) + (b[bin] * d[bin]);
            imaginary[bin] += (b[bin] * c[bin]) - (a[bin] * d[bin]);
        }
    }

    private void KeepBlocks(Stretch stretch, double[][] weights)
    {
        var steps = (int)Math.Ceiling(stretch.Seconds / band.LagStep);
        var cells = WeightBlock.CellsIn((double)stretch.Seconds / sums.BlocksPerStretch, band.CoherenceTime);
        var firstBlock = stretch.Index / sums.BlockStride * sums.BlocksPerStretch;
        for (var step = 0; step < steps; step++)
        {
            var (block, cell) = Math.DivRem(step * sums.BlocksPerStretch * cells / steps, cells);
            for (var series = 0; series < weights.Length; series++)
            {
                sums.Blocks[firstBlock + block].Add(series, cell, step * band.LagStep, weights[series][step]);
            }
        }
    }
}
