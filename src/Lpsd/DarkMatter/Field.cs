namespace Lpsd.DarkMatter;

/// <summary>What holds for any ultralight field, whatever it couples to.</summary>
internal static class Field
{
    /// <summary>The usual local density of dark matter, in GeV/cm³.</summary>
    public const double StandardDensity = 0.4;

    /// <summary>The field stays coherent for about (c/v)² cycles, and the halo's speeds v are near c/1000.</summary>
    public const double CoherenceCycles = 1e6;

    public const double GevPerEv = 1e-9;

    /// <summary>ħc in GeV·cm.</summary>
    private const double HbarC = 1.973269804593025e-14;

    /// <summary>Planck's constant in eV·s, which is exact in the SI.</summary>
    private const double Planck = 4.135667696923859e-15;

    /// <summary>The mass in eV of a field that oscillates at <paramref name="frequency"/> Hz: m = h·f.</summary>
    public static double MassEv(double frequency) => Planck * frequency;

    public static double FrequencyOfMass(double massEv) => massEv / Planck;

    /// <param name="density">In GeV/cm³.</param>
    public static double InGev4(double density) => density * HbarC * HbarC * HbarC;
}
