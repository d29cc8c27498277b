using Lpsd.DarkMatter;

namespace LpsdService.Artifacts;

/// <summary>The columns of the results. Stored files use the same names.</summary>
internal static class ResultColumns
{
    public static Column Frequency { get; } = new("frequency", "Hz", "The bin's frequency");

    public static Column Psd { get; } = new("psd", "Hz^-1", "One-sided power spectral density of the strain");

    public static Column Sections { get; } = new("sections", "", "Sections averaged in the bin", isInteger: true);

    public static Column Background { get; } =
        new("background", "Hz^-1", "Fitted mean density of the noise; no value where the fit was excluded");

    public static Column Mass { get; } = new("mass", _ => "eV", model => $"Mass of the {model.FieldName}");

    public static Column Observed { get; } =
        new("observed", CouplingUnit, model => $"Observed upper limit on the coupling {model.Coupling.Symbol.Ascii}");

    public static Column Expected { get; } =
        new("expected", CouplingUnit, _ => "Median upper limit expected without a signal");

    public static Column ExpectedMinus2 { get; } =
        new("expectedMinus2", CouplingUnit, _ => "Expected upper limit, -2 sigma");

    public static Column ExpectedMinus1 { get; } =
        new("expectedMinus1", CouplingUnit, _ => "Expected upper limit, -1 sigma");

    public static Column ExpectedPlus1 { get; } =
        new("expectedPlus1", CouplingUnit, _ => "Expected upper limit, +1 sigma");

    public static Column ExpectedPlus2 { get; } =
        new("expectedPlus2", CouplingUnit, _ => "Expected upper limit, +2 sigma");

    public static Column MuHat { get; } =
        new(
            "muHat",
            model => model.Strength.Unit.Ascii,
            model => $"Best fit of mu = {model.Strength.Symbol.Ascii}, which may be negative"
        );

    public static Column Q0 { get; } =
        new("q0", "", "Test statistic for discovery; its square root is the local significance");

    public static Column Segments { get; } = new("segments", "", "Segments that count in the bin", isInteger: true);

    /// <summary>Stored beside a gated spectrum, and not served.</summary>
    public static Column Response { get; } =
        new("response", "", "What a line adds to the density, relative to ungated strain");

    /// <summary>The skew normal of each bin's residual. It is stored beside the background, and not served.</summary>
    public static Column Location { get; } = new("location", "", "Location of the skew normal");

    public static Column Scale { get; } = new("scale", "", "Scale of the skew normal");

    public static Column Shape { get; } = new("shape", "", "Shape of the skew normal");

    public static IReadOnlyList<Column> Bounds { get; } =
    [Observed, Expected, ExpectedMinus2, ExpectedMinus1, ExpectedPlus1, ExpectedPlus2];

    public static IReadOnlyList<Column> OfSearchLimits { get; } = [Frequency, Mass, .. Bounds, MuHat, Q0, Segments];

    public static IReadOnlyList<Column> OfForecastLimits { get; } = [.. OfSearchLimits.Except([Observed, MuHat, Q0])];

    private static string CouplingUnit(SignalModel model) => model.Coupling.Unit.Ascii;
}
