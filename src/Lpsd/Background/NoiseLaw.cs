using Lpsd.Numerics;

namespace Lpsd.Background;

/// <summary>
/// The skew normal for ln(PSD/mean) in noise that averages like ν independent sections: the maximum-likelihood fit to
/// the logarithm of a gamma variable. That fit, unlike one by moments, leaves μ̂ unbiased and q0 asymptotically χ².
/// </summary>
internal static class NoiseLaw
{
    public const double MinSections = 0.1;

    // The parameters are smooth in ν^(−1/6), once the location and the scale are multiplied by √ν.
    private const double NodeStep = 0.01;
    private const int Nodes = 149;

    /// <summary>Above this ν, matching three moments is the same fit.</summary>
    private const double MomentMatchingSections = 300;

    private const double MaxSkewness = 0.8;

    private static readonly SkewNormal[] Standardised = Tabulate();

    /// <param name="extraSkewness">Skewness beyond that of Gaussian noise. The mean of PSD/mean stays 1.</param>
    public static SkewNormal For(double sections, double extraSkewness = 0)
    {
        var width = 1 / Math.Sqrt(Math.Max(sections, MinSections));
        var position = Math.Cbrt(width) / NodeStep;
        var (below, above, share) = (Standardised[(int)position], Standardised[(int)position + 1], position - (int)position);
        var law = new SkewNormal(
            width * double.Lerp(below.Location, above.Location, share),
            width * double.Lerp(below.Scale, above.Scale, share),
            double.Lerp(below.Shape, above.Shape, share));
        if (extraSkewness == 0)
        {
            return law;
        }

        // The shift of the mean is the first term of a series in the width, so a wide law takes less of the skewness.
        var deviation = law.StandardDeviation;
        var added = Math.Min(extraSkewness / (1 + (deviation * deviation)), MaxSkewness - law.Skewness);
        return SkewNormal.FromMoments(law.Mean - (added * Math.Pow(deviation, 3) / 6), deviation, law.Skewness + added);
    }

    private static SkewNormal[] Tabulate()
    {
        var table = new SkewNormal[Nodes];
        for (var node = 0; node < Nodes; node++)
        {
            var width = Math.Pow(node * NodeStep, 3);
            var square = width * width;
            table[node] = square * MomentMatchingSections < 1
                ? SkewNormal.FromMoments(-width / 2 * (1 + (square / 6)), Math.Sqrt(1 + (square / 2)), -width)
                : FitLogGamma(width, table[node - 1]);
        }

        return table;
    }

    /// <summary>Newton's method on the expected log-likelihood, in the parameters of z = slope·u − offset and α.</summary>
    private static SkewNormal FitLogGamma(double width, SkewNormal start)
    {
        const double Step = 0.1;
        var points = new List<(double U, double Weight)>();
        for (var u = -8 - (16 * width); u < 8; u += Step / (1 + width))
        {
            points.Add((u, Math.Exp((1 + (u * width) - Math.Exp(u * width)) / (width * width))));
        }

        points.RemoveAll(point => point.Weight < 1e-10);
        var (slope, offset, shape) = (1 / start.Scale, start.Location / start.Scale, start.Shape);
        Span<double> gradient = stackalloc double[3];
        Span<double> curvature = stackalloc double[9];
        for (var iteration = 0; iteration < 4; iteration++)
        {
            gradient.Clear();
            curvature.Clear();
            foreach (var (u, weight) in points)
            {
                var z = (slope * u) - offset;
                var mills = NormalTail.At(shape * z).Slope;
                var bend = mills * ((shape * z) + mills);
                var (byZ, byZTwice, byZAndShape) = ((shape * mills) - z, 1 + (shape * shape * bend), (shape * z * bend) - mills);
                gradient[0] += weight * ((1 / slope) + (u * byZ));
                gradient[1] -= weight * byZ;
                gradient[2] += weight * z * mills;
                curvature[0] += weight * ((1 / (slope * slope)) + (u * u * byZTwice));
                curvature[3] -= weight * u * byZTwice;
                curvature[4] += weight * byZTwice;
                curvature[6] += weight * u * byZAndShape;
                curvature[7] -= weight * byZAndShape;
                curvature[8] += weight * z * z * bend;
            }

            Cholesky.Factor(curvature, 3);
            Cholesky.Solve(curvature, gradient);
            (slope, offset, shape) = (slope + gradient[0], offset + gradient[1], shape + gradient[2]);
        }

        return new SkewNormal(offset / slope, 1 / slope, shape);
    }
}
