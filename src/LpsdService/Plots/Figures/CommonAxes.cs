using Lpsd.Timing;
using LpsdService.Plots.Drawing;

namespace LpsdService.Plots.Figures;

internal static class CommonAxes
{
    public const string NoBins = "No bin lies in this band.";

    /// <summary>Longer data are shown in hours.</summary>
    private const double LongestInSeconds = 10_000;

    /// <summary>An axis of time, and where a moment lies on it.</summary>
    public static (Axis Axis, Func<GpsTime, double> PlaceOf) Time(GpsTime start, double seconds)
    {
        var (unit, unitSeconds) = seconds > LongestInSeconds ? ("h", 3600.0) : ("s", 1.0);
        return (new Axis($"Time from GPS {start}", unit, 0, seconds / unitSeconds, IsLog: false), moment =>
            (moment - start) / unitSeconds
        );
    }

    public static Axis Frequency(double fMin, double fMax) => new("Frequency", "Hz", fMin, fMax, IsLog: true);

    /// <summary>From the lower edge of one bin to the upper edge of another.</summary>
    public static Axis FrequencyOfBins(double first, double last, double logStep) =>
        Frequency(first * Math.Exp(-logStep / 2), last * Math.Exp(logStep / 2));

    public static Axis Density(IEnumerable<double> values) => Axis.LogAround("PSD", "Hz⁻¹", values);
}
