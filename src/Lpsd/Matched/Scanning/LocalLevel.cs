using MathNet.Numerics.Statistics;

namespace Lpsd.Matched.Scanning;

/// <summary>
/// The level of one series' filtered power across a band, taken from each bin's neighbours, and how far they scatter
/// beyond the law. Windows overlap by half, and fade into each other.
/// </summary>
internal sealed class LocalLevel
{
    /// <summary>
    /// The independent values in a window. Its level then adds 1% to the statistic's variance.
    /// </summary>
    public const int IndependentPerWindow = 256;

    /// <summary>Fewer values than this cannot tell a level.</summary>
    private const int FewestValues = 16;

    /// <summary>The median of normal values scatters this much more than their mean.</summary>
    private const double MedianInefficiency = 1.25;

    private readonly int spacing;
    private readonly double[] levels;
    private readonly int length;
    private readonly LevelWindow[] windows;
    private readonly double bandWidening;

    private LocalLevel(double[] values, int spacing, double resolution, Func<int, double> modesAt)
    {
        this.spacing = spacing;
        length = (int)Math.Min(values.Length, IndependentPerWindow * resolution / spacing);
        levels = new double[values.Length];
        windows = new LevelWindow[Math.Max(1, (int)Math.Ceiling(2.0 * values.Length / length) - 1)];
        var scratch = new double[length];
        for (var index = 0; index < windows.Length; index++)
        {
            var start = StartOf(index);
            var modes = modesAt((start + (length / 2)) * spacing);
            windows[index] = new LevelWindow(
                values.AsSpan(start, length),
                modes,
                length * spacing / resolution,
                scratch
            );
            windows[index].Levels(scratch);
            for (var place = 0; place < length; place++)
            {
                var share = 1 - Math.Abs(WindowAt(start + place) - index);
                levels[start + place] += share > 0 ? share * scratch[place] : 0;
            }
        }

        // A mild excess is lost in the error of one window, and shows in all of them together.
        var median = windows.Select(window => window.Scatter).Where(double.IsFinite).Median();
        var error = MedianInefficiency * windows[0].ScatterError / Math.Sqrt((windows.Length + 1) / 2.0);
        bandWidening = median > 1 + (3 * error) ? median : 1;
    }

    /// <summary>Null if the band holds too few values.</summary>
    /// <param name="resolution">The fine bins that hold one independent value.</param>
    /// <param name="modesAt">For a fine bin, the mean squared over the variance that the law gives.</param>
    public static LocalLevel? Fit(float[] power, double resolution, Func<int, double> modesAt)
    {
        var spacing = (int)Math.Clamp(resolution / 2, 1, power.Length);
        double[] values =
        [
            .. Enumerable.Range(0, power.Length / spacing).Select(index => (double)power[index * spacing]),
        ];
        return values.Length >= FewestValues ? new LocalLevel(values, spacing, resolution, modesAt) : null;
    }

    /// <summary>The mean of the filtered power in noise. NaN where it could not be fitted.</summary>
    public double At(int fineBin)
    {
        var place = (double)fineBin / spacing;
        var below = Math.Min((int)place, levels.Length - 2);
        return levels[below] + ((place - below) * (levels[below + 1] - levels[below]));
    }

    /// <summary>The factor on the statistic's σ, and the variance of the level over that of the statistic.</summary>
    public (double Widening, double Variance) ErrorsAt(int fineBin)
    {
        var place = (double)fineBin / spacing;
        var position = WindowAt(place);
        var (below, above) = ((int)position, (int)Math.Ceiling(position));
        double Blend(Func<int, double> valueOf) => double.Lerp(valueOf(below), valueOf(above), position - below);
        return (
            Math.Sqrt(Math.Max(bandWidening, Blend(index => windows[index].Widening))),
            Blend(index => windows[index].VarianceAt(place - StartOf(index)))
        );
    }

    private int StartOf(int window) => (int)((long)window * (levels.Length - length) / Math.Max(1, windows.Length - 1));

    /// <summary>Whole at the middle of each window, and rising evenly in between.</summary>
    private double WindowAt(double place)
    {
        // Starts are rounded, so the fade must end one value inside the window for the shares to add to one.
        var position = (place - ((length - 1) / 2.0)) * (windows.Length - 1) / Math.Max(1, levels.Length - length);
        var fade = Math.Clamp(0.5 + (((position % 1) - 0.5) * length / (length - 8)), 0, 1);
        return position <= 0 ? 0 : Math.Min(windows.Length - 1, Math.Floor(position) + fade);
    }
}
