using System.Collections.Concurrent;
using Lpsd.Spectra;

namespace Lpsd.DarkMatter;

/// <summary>How strongly the best-placed bin of a logarithmic spectrum responds to a halo line.</summary>
internal sealed class HaloResponse
{
    /// <summary>
    /// In bins. The response to a shifted line is tabulated at such steps, as far as it is asked for.
    /// </summary>
    private const double ShiftStep = 0.02;

    private readonly HaloShape halo;
    private readonly KaiserWindow window;
    private readonly double q;

    /// <summary>The bin's centre, in bins above the Compton frequency.</summary>
    private readonly double centre;

    private readonly ConcurrentDictionary<(long Step, bool IsSpeedWeighted), double> shifted = new();

    /// <summary>Finds the best place for a bin on the line, by ternary search.</summary>
    public HaloResponse(HaloShape halo, KaiserWindow window, double q)
    {
        // As shares of the line's width. The standard halo's peaks at a fifth of it, and the response is flat near its
        // maximum.
        const double HighestPlace = 0.5;
        const double Tolerance = 1e-3;
        (this.halo, this.window, this.q) = (halo, window, q);
        var (low, high, width) = (0.0, HighestPlace, q * halo.MaxOffset);
        while (high - low > Tolerance)
        {
            var third = (high - low) / 3;
            var rises = ResponseAt((low + third) * width, false) < ResponseAt((high - third) * width, false);
            (low, high) = rises ? (low + third, high) : (low, high - third);
        }

        var best = (low + high) / 2;
        centre = best * width;
        (Kappa, PeakOffset) = (ResponseAt(centre, false), best * halo.MaxOffset);
    }

    /// <summary>The response relative to a tone of the same power, for a line without side bands.</summary>
    public double Kappa { get; }

    /// <summary>Where that bin lies, as (f − f₀)/f₀.</summary>
    public double PeakOffset { get; }

    /// <summary>The same bin's response to a side band.</summary>
    public double KappaOf(SideBand side, double frequency)
    {
        double At(long step) =>
            shifted.GetOrAdd(
                (step, side.IsSpeedWeighted),
                static (key, self) => self.ResponseAt(self.centre - (key.Step * ShiftStep), key.IsSpeedWeighted),
                this
            );

        var place = side.Shift * q / frequency / ShiftStep;
        var below = (long)Math.Floor(place);
        return double.Lerp(At(below), At(below + 1), place - below);
    }

    /// <summary>
    /// κ = ∫ p(x)·|W(x − place)|² dx, for the line's shape p and the window's transform W, with x in bins.
    /// </summary>
    private double ResponseAt(double place, bool isSpeedWeighted)
    {
        // Slices stay far narrower than a bin, and only those near it count, however wide the line is.
        const int Slices = 200;
        var (width, reach) = (q * halo.MaxOffset, 3 * window.FirstNull);
        var from = Math.Max(0, place - reach);
        var step = (Math.Min(width, place + reach) - from) / Slices;
        var sum = 0.0;
        for (var slice = 0; slice < Slices && step > 0; slice++)
        {
            var (start, end) = (from + (slice * step), from + ((slice + 1) * step));
            sum +=
                halo.ShareBetween(start / q, end / q, isSpeedWeighted) * window.PowerResponse(end - (step / 2) - place);
        }

        return sum;
    }
}
