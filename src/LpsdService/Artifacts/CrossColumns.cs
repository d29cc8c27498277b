namespace LpsdService.Artifacts;

/// <summary>The columns of a cross-spectrum. Stored files use the same names.</summary>
internal static class CrossColumns
{
    public static Column Psd1 { get; } = new("psd1", "Hz^-1", "One-sided power spectral density of the first dataset");

    public static Column Psd2 { get; } = new("psd2", "Hz^-1", "One-sided power spectral density of the second dataset");

    public static Column CsdReal { get; } =
        new("csdReal", "Hz^-1", "Real part of the one-sided cross spectral density, from conj(first) * second");

    public static Column CsdImag { get; } = new("csdImag", "Hz^-1", "Imaginary part of the cross spectral density");

    public static Column Coherence { get; } =
        new("coherence", "", "Magnitude-squared coherence, |csd|^2 / (psd1 * psd2); always 1 for one section");

    public static Column Phase { get; } =
        new("phase", "rad", "Phase of the second dataset less that of the first; negative where the second lags");

    public static Column EffectiveSections { get; } =
        new(
            "effectiveSections",
            "",
            "Independent sections n that the overlapping ones are worth; "
                + "steady unrelated noise exceeds the coherence c with a probability of about (1 - c)^(n - 1)"
        );

    public static IReadOnlyList<Column> All { get; } =
    [
        ResultColumns.Frequency,
        Psd1,
        Psd2,
        CsdReal,
        CsdImag,
        Coherence,
        Phase,
        ResultColumns.Sections,
        EffectiveSections,
    ];
}
