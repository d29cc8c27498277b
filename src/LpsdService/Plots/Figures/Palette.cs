using ScottPlot;

namespace LpsdService.Plots.Figures;

/// <summary>Colours that stay apart for colour-blind readers, most of them Okabe and Ito's.</summary>
internal static class Palette
{
    public static Color Ink { get; } = Color.FromHex("#161a20");

    public static Color Grey { get; } = Color.FromHex("#6b7480");

    public static Color Faint { get; } = Color.FromHex("#98a1ac");

    public static Color Shade { get; } = Color.FromHex("#8a94a0").WithAlpha(0.22);

    public static Color Data { get; } = Color.FromHex("#0072b2");

    public static Color PaleData { get; } = Color.FromHex("#9cc8e4");

    public static Color Fit { get; } = Color.FromHex("#e69f00");

    public static Color Accent { get; } = Color.FromHex("#d1361e");

    public static Color OneSigma { get; } = Color.FromHex("#6cc788");

    public static Color TwoSigma { get; } = Color.FromHex("#fbe57d");

    public static Color Median { get; } = Color.FromHex("#0b5a2c");

    public static IReadOnlyList<Color> Overlays { get; } =
    [
        Data,
        Color.FromHex("#d55e00"),
        Color.FromHex("#b04a9a"),
        Color.FromHex("#56b4e9"),
        Color.FromHex("#7a4a12"),
        Color.FromHex("#4b2e9e"),
        Grey,
        Fit,
    ];

    /// <summary>For one of several curves of equal rank.</summary>
    public static Color Of(int index) => Overlays[index % Overlays.Count];
}
