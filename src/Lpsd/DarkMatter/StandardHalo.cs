using Lpsd.Spectra;
using MathNet.Numerics;

namespace Lpsd.DarkMatter;

/// <summary>How strongly the best-placed bin responds to a halo line.</summary>
/// <param name="Kappa">The response relative to a tone of the same power.</param>
/// <param name="PeakOffset">Where that bin lies, as (f − f₀)/f₀.</param>
internal readonly record struct HaloResponse(double Kappa, double PeakOffset);

/// <summary>The line of <see cref="HaloShape.Standard"/>, as the paper's search and the simulations see it.</summary>
internal static class StandardHalo
{
    /// <summary>The offset at which the line ends.</summary>
    public static double MaxOffset => HaloShape.Standard.MaxOffset;

    /// <summary>The share of the line's power below an offset.</summary>
    public static double CumulativePower(double offset) => HaloShape.Standard.CumulativePower(offset);

    /// <summary>The offset below which a given share of the power lies.</summary>
    public static double OffsetAtShare(double share) =>
        share <= 0 ? 0
        : share >= 1 ? MaxOffset
        : MaxOffset * FindRoots.OfFunction(x => CumulativePower(x * MaxOffset) - share, 0, 1, 1e-12);

    /// <summary>Finds the best place for a bin on the line, by ternary search.</summary>
    public static HaloResponse ResponseOf(KaiserWindow window, double q)
    {
        // As shares of the line's width. The line peaks at a fifth of it, and the response is flat near its maximum.
        const double HighestPlace = 0.5;
        const double Tolerance = 1e-3;
        var (low, high) = (0.0, HighestPlace);
        while (high - low > Tolerance)
        {
            var third = (high - low) / 3;
            var rises = ResponseAt(low + third, window, q) < ResponseAt(high - third, window, q);
            (low, high) = rises ? (low + third, high) : (low, high - third);
        }

        var best = (low + high) / 2;
        return new HaloResponse(ResponseAt(best, window, q), best * MaxOffset);
    }

    /// <summary>
    /// κ = ∫ p(x)·|W(x − centre)|² dx, for the line's shape p and the window's transform W, with x in bins.
    /// </summary>
    /// <param name="place">The bin's centre, as a share of the line's width.</param>
    private static double ResponseAt(double place, KaiserWindow window, double q)
    {
        // Slices stay far narrower than a bin, and only those near it count, however wide the line is.
        const int Slices = 200;
        var (width, reach) = (q * MaxOffset, 3 * window.FirstNull);
        var centre = place * width;
        var from = Math.Max(0, centre - reach);
        var step = (Math.Min(width, centre + reach) - from) / Slices;
        var (sum, below) = (0.0, CumulativePower(from / q));
        for (var slice = 0; slice < Slices; slice++)
        {
            var end = from + ((slice + 1) * step);
            var through = CumulativePower(end / q);
            sum += (through - below) * window.PowerResponse(end - (step / 2) - centre);
            below = through;
        }

        return sum;
    }
}
