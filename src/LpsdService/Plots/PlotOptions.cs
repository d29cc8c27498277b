using LpsdService.Common;

namespace LpsdService.Plots;

/// <summary>How a plot is to look, beside which bins it shows.</summary>
/// <param name="Overlays">The ids of what is drawn over the result.</param>
/// <param name="Height">By default what suits the content.</param>
/// <param name="Scale">The pixels of a png for each unit of width and height.</param>
internal sealed record PlotOptions(IReadOnlyList<string> Overlays, int? Width, int? Height, double? Scale)
{
    private const int DefaultWidth = 900;
    private const double DefaultScale = 2;
    private const double MostPixelsAcross = 6000;

    public bool HasCaptions { get; init; } = true;

    public bool IsDefault => Overlays.Count == 0 && HasCaptions && (Width ?? Height ?? Scale) is null;

    public int WidthOrDefault() => Width ?? DefaultWidth;

    /// <summary>Lowered for a figure so large that its image would take hundreds of megabytes.</summary>
    public double ScaleFor(int width, int height) =>
        Math.Min(Scale ?? DefaultScale, MostPixelsAcross / Math.Max(width, height));

    public void Validate()
    {
        var problem = this switch
        {
            { Width: < 280 or > 3000 } => $"width is {Width}. Give 280 to 3000, and raise scale for more pixels.",
            { Height: < 200 or > 3000 } => $"height is {Height}. Give 200 to 3000, or leave it out.",
            { Scale: < 1 or > 4 } => $"scale is {Scale}. Give 1 to 4.",
            _ => null,
        };
        if (problem is not null)
        {
            throw RefusalException.Malformed(problem);
        }
    }
}
