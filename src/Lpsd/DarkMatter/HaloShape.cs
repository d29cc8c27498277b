using MathNet.Numerics;

namespace Lpsd.DarkMatter;

/// <summary>
/// The line shape of a halo: a Maxwellian, cut at the escape speed and seen by a moving observer. A particle of speed v
/// oscillates at the offset (f − f₀)/f₀ = v²/2c². Speeds are in km/s.
/// </summary>
internal sealed class HaloShape
{
    private const double LightSpeed = 299_792.458;

    private readonly double totalWeight;

    public HaloShape(double mostProbableSpeed, double escapeSpeed, double observerSpeed)
    {
        (MostProbableSpeed, EscapeSpeed, ObserverSpeed) = (mostProbableSpeed, escapeSpeed, observerSpeed);
        var fastest = escapeSpeed + observerSpeed;
        MaxOffset = fastest * fastest / (2 * LightSpeed * LightSpeed);
        totalWeight = WeightBelow(fastest);
    }

    public static HaloShape Standard { get; } = new(229, 528, 241);

    public double MostProbableSpeed { get; }

    public double EscapeSpeed { get; }

    public double ObserverSpeed { get; }

    /// <summary>The offset at which the line ends.</summary>
    public double MaxOffset { get; }

    /// <summary>τ in seconds: 1e6/f for the standard halo, and shorter for a wider line.</summary>
    public double CoherenceTime(double frequency) =>
        Field.CoherenceCycles / frequency * (Standard.MaxOffset / MaxOffset);

    /// <summary>The share of the line's power below an offset.</summary>
    public double CumulativePower(double offset) =>
        offset <= 0 ? 0
        : offset >= MaxOffset ? 1
        : WeightBelow(LightSpeed * Math.Sqrt(2 * offset)) / totalWeight;

    /// <summary>
    /// The integral up to a speed of v·(exp(−(v − vₒ)²/v₀²) − exp(−min(v + vₒ, v_esc)²/v₀²)), in units of v₀.
    /// That is the density of speeds: v²·exp(−|v⃗ + v⃗ₒ|²/v₀²), summed over the directions in which |v⃗ + v⃗ₒ| &lt;
    /// v_esc.
    /// </summary>
    private double WeightBelow(double speed)
    {
        var observer = ObserverSpeed / MostProbableSpeed;
        var escape = EscapeSpeed / MostProbableSpeed;
        var v = speed / MostProbableSpeed;
        var uncut = Math.Min(v, escape - observer);
        return ShiftedMoment(v, observer)
            - ShiftedMoment(uncut, -observer)
            - (Math.Exp(-escape * escape) * ((v * v) - (uncut * uncut)) / 2);
    }

    /// <summary>The integral of x·exp(−(x − centre)²) from 0 to <paramref name="end"/>.</summary>
    private static double ShiftedMoment(double end, double centre) =>
        (0.5 * (Math.Exp(-centre * centre) - Math.Exp(-(end - centre) * (end - centre))))
        + (0.5 * Math.Sqrt(Math.PI) * centre * (SpecialFunctions.Erf(end - centre) + SpecialFunctions.Erf(centre)));
}
