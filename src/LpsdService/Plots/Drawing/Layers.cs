using ScottPlot;
using SkiaSharp;

namespace LpsdService.Plots.Drawing;

/// <summary>Something drawn in a panel. NaN stands for no value, and leaves a gap.</summary>
/// <param name="Legend">Null to leave it out of the legend.</param>
internal abstract record Layer(string? Legend, Color Colour)
{
    /// <summary>Adds it to a plot whose axes both run from 0 to 1.</summary>
    public abstract void AddTo(Plot plot, Panel panel);

    /// <summary>Draws its key in the legend.</summary>
    public abstract void DrawKey(SKCanvas canvas, SKRect key, Paint paint);

    /// <summary>Values far outside the panel, such as 0 on a logarithmic axis, are held near it.</summary>
    protected static Coordinates Place(Panel panel, double x, double y) => new(Math.Clamp(panel.X.PositionOf(x), -10, 10), Math.Clamp(panel.Y.PositionOf(y), -10, 10));

    /// <summary>The stretches of consecutive points that have a value.</summary>
    protected static IEnumerable<System.Range> Stretches(int count, Func<int, bool> hasValue)
    {
        for (var end = 0; end < count; end++)
        {
            var start = end;
            while (end < count && hasValue(end))
            {
                end++;
            }

            if (end > start)
            {
                yield return start..end;
            }
        }
    }
}

internal sealed record Curve(string? Legend, Color Colour, double[] X, double[] Y) : Layer(Legend, Colour)
{
    public float Width { get; init; } = 1.6f;

    public bool IsDashed { get; init; }

    private LineStyle Style => new(Width, Colour, IsDashed ? new LinePattern([6, 3], 0, "Dashes") : LinePattern.Solid) { StrokeJoin = SKStrokeJoin.Bevel };

    /// <summary>A level line across a panel.</summary>
    public static Curve Level(string? legend, Color colour, Axis x, double y) => new(legend, colour, [x.Min, x.Max], [y, y]) { IsDashed = true, Width = 1.3f };

    public override void AddTo(Plot plot, Panel panel)
    {
        Coordinates[] points = [.. X.Zip(Y, (x, y) => Place(panel, x, y))];
        var stretches = Stretches(points.Length, index => points[index].AreReal).ToList();
        if (stretches.Count > 0)
        {
            plot.Add.ScatterLine(points).LineStyle = Style;
        }

        // A point between two gaps has no line to show it.
        if (stretches.Select(stretch => points[stretch]).Where(stretch => stretch.Length == 1).Select(stretch => stretch[0]).ToArray() is [_, ..] lone)
        {
            plot.Add.Markers(lone, MarkerShape.FilledCircle, Width + 1, Colour);
        }
    }

    public override void DrawKey(SKCanvas canvas, SKRect key, Paint paint) =>
        (this with { Width = Math.Max(Width, 1.6f) }).Style.Render(canvas, new PixelLine(key.Left, key.MidY, key.Right, key.MidY), paint);
}

/// <summary>The area between two curves.</summary>
internal sealed record Band(string? Legend, Color Colour, double[] X, double[] Low, double[] High) : Layer(Legend, Colour)
{
    /// <summary>Shades a panel's whole height between two places.</summary>
    public static Band Upright(string? legend, Color colour, double from, double to, Axis y) => new(legend, colour, [from, to], [y.Min, y.Min], [y.Max, y.Max]);

    public override void AddTo(Plot plot, Panel panel)
    {
        foreach (var stretch in Stretches(X.Length, index => !double.IsNaN(Low[index] + High[index])))
        {
            IEnumerable<Coordinates> Edge(double[] values) => X[stretch].Zip(values[stretch], (x, y) => Place(panel, x, y));
            var area = plot.Add.Polygon([.. Edge(High), .. Edge(Low).Reverse()]);
            (area.FillColor, area.LineWidth) = (Colour, 0);
        }
    }

    public override void DrawKey(SKCanvas canvas, SKRect key, Paint paint)
    {
        using var fill = new SKPaint { Color = Colour.ToSKColor() };
        canvas.DrawRect(key, fill);
    }
}

internal sealed record Points(string? Legend, Color Colour, double[] X, double[] Y) : Layer(Legend, Colour)
{
    public float Size { get; init; } = 8;

    public MarkerShape Shape { get; init; } = MarkerShape.FilledCircle;

    /// <summary>Half the length of each point's vertical error bar.</summary>
    public double[]? Errors { get; init; }

    private MarkerStyle Style => new(Shape, Size, Colour) { LineWidth = 1.4f };

    public override void AddTo(Plot plot, Panel panel)
    {
        if (Errors is { } errors)
        {
            double[] ends = [.. Y.Zip(errors).SelectMany(point => new[] { point.First - point.Second, point.First + point.Second, double.NaN })];
            new Curve(null, Colour, [.. X.SelectMany(x => new[] { x, x, x })], ends) { Width = Size / 4 }.AddTo(plot, panel);
        }

        if (X.Zip(Y, (x, y) => Place(panel, x, y)).Where(point => point.AreReal).ToArray() is [_, ..] points)
        {
            plot.Add.Markers(points).MarkerStyle = Style;
        }
    }

    public override void DrawKey(SKCanvas canvas, SKRect key, Paint paint) => Style.Render(canvas, new Pixel(key.MidX, key.MidY), paint);
}
