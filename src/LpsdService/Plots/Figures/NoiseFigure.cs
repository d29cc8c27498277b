using LpsdService.Plots.Drawing;
using LpsdService.Results;

namespace LpsdService.Plots.Figures;

/// <summary>The noise curves that a matched search met, and how far each made it widen its statistic's law.</summary>
internal static class NoiseFigure
{
    /// <summary>
    /// Rows lie far closer than this ratio of frequencies, except around a band where a detector does not count.
    /// </summary>
    private const double WidestStep = 1.01;

    /// <summary>The axis reaches at least this far, so that Gaussian noise looks flat.</summary>
    private const double UsualWidening = 2;

    public static Figure Of(string subtitle, Axis band, NoiseList noise)
    {
        var series = SeriesNames.Group(noise.Items, item => (item.Detector, item.Run));
        List<Curve> CurvesOf(Func<NoiseItem, double> valueOf) =>
            [.. series.Select((rows, index) => CurveOf([.. rows], valueOf, index) with { Legend = rows.Key })];

        var message = series.Count == 0 ? "No detector counts in this band." : null;
        var asd = Axis.LogAround("ASD", "1/√Hz", noise.Items.Select(item => item.Asd));
        var widening = Axis.LogAround("Widening", "", [1, UsualWidening, .. noise.Items.Select(item => item.Widening)]);
        Panel[] panels =
        [
            new(band, asd, CurvesOf(item => item.Asd)) { Message = message, RelativeHeight = 0.85f },
            new(band, widening, CurvesOf(item => item.Widening)) { Message = message, RelativeHeight = 0.35f },
        ];
        return new Figure("Weighted noise", subtitle, panels)
        {
            SharesX = true,
            Notes =
            [
                "Each curve is the root of the density's harmonic mean over time, without narrow lines.",
                "Where neighbouring frequencies scatter more than Gaussian noise would, "
                    + "the statistic's law is widened.",
            ],
        };
    }

    private static Curve CurveOf(List<NoiseItem> rows, Func<NoiseItem, double> valueOf, int index)
    {
        var (x, y) = (new List<double>(), new List<double>());
        foreach (var row in rows)
        {
            if (x.Count > 0 && row.Frequency > WidestStep * x[^1])
            {
                x.Add(row.Frequency);
                y.Add(double.NaN);
            }

            x.Add(row.Frequency);
            y.Add(valueOf(row));
        }

        return new Curve(null, Palette.Of(index), [.. x], [.. y]) { Width = 1.2f };
    }
}
