using System.Text.Json.Serialization;
using MathNet.Numerics;

namespace Lpsd.DarkMatter;

/// <summary>
/// The line shape of a halo: a Maxwellian, cut at the escape speed and seen by a moving observer. A particle of speed v
/// oscillates at the offset (f − f₀)/f₀ = v²/2c². Speeds are in km/s.
/// </summary>
internal sealed record HaloShape
{
    /// <summary>In km/s.</summary>
    public const double LightSpeed = 299_792.458;

    /// <summary>The moments of the line are sums over this many slices.</summary>
    private const int Slices = 500;

    // Of the fastest particle. A slower halo needs stretches too long for memory, and a faster one's line outgrows the
    // margins of the matched search's bands.
    private const double LeastTopSpeed = 300;
    private const double MostTopSpeed = 12_000;

    /// <summary>A far higher escape speed would leave the line in a few of its slices.</summary>
    private const double MostEscapeRatio = 5;

    private readonly double totalWeight;
    private readonly double offsetDeviation;

    public HaloShape(double mostProbableSpeed, double escapeSpeed, double observerSpeed)
    {
        (MostProbableSpeed, EscapeSpeed, ObserverSpeed) = (mostProbableSpeed, escapeSpeed, observerSpeed);
        var fastest = escapeSpeed + observerSpeed;
        MaxOffset = fastest * fastest / (2 * LightSpeed * LightSpeed);
        totalWeight = WeightBelow(fastest);

        var slices = Enumerable
            .Range(0, Slices)
            .Select(slice => (From: slice * MaxOffset / Slices, To: (slice + 1) * MaxOffset / Slices))
            .Select(slice =>
                (Offset: (slice.From + slice.To) / 2, Share: CumulativePower(slice.To) - CumulativePower(slice.From))
            )
            .ToList();
        MeanOffset = slices.Sum(slice => slice.Offset * slice.Share);
        offsetDeviation = Math.Sqrt(slices.Sum(slice => Math.Pow(slice.Offset - MeanOffset, 2) * slice.Share));
    }

    public static HaloShape Standard { get; } = new(229, 528, 241);

    public double MostProbableSpeed { get; }

    public double EscapeSpeed { get; }

    public double ObserverSpeed { get; }

    /// <summary>The offset at which the line ends.</summary>
    [JsonIgnore]
    public double MaxOffset { get; }

    [JsonIgnore]
    public double MeanOffset { get; }

    /// <summary>The root mean square of the particles' speeds, over that of light.</summary>
    [JsonIgnore]
    public double RmsSpeed => Math.Sqrt(2 * MeanOffset);

    /// <summary>Throws <see cref="InputException"/> for speeds that the searches cannot follow.</summary>
    public static HaloShape Checked(double mostProbableSpeed, double escapeSpeed, double observerSpeed)
    {
        InputException.Require(
            escapeSpeed >= mostProbableSpeed
                && escapeSpeed <= MostEscapeRatio * mostProbableSpeed
                && observerSpeed >= 1
                && observerSpeed < escapeSpeed
                && escapeSpeed + observerSpeed is >= LeastTopSpeed and <= MostTopSpeed,
            $"The halo has the mostProbableSpeed {mostProbableSpeed}, the escapeSpeed {escapeSpeed} and the "
                + $"observerSpeed {observerSpeed}. Give speeds in km/s, by default 229, 528 and 241. The escape speed "
                + $"must be 1 to {MostEscapeRatio} times the most probable one, the observer's from 1 up to it, and "
                + $"those two together {LeastTopSpeed} to {MostTopSpeed}."
        );
        return new HaloShape(mostProbableSpeed, escapeSpeed, observerSpeed);
    }

    /// <summary>τ in seconds: 1e6/f for the standard halo, and shorter for a wider line.</summary>
    public double CoherenceTime(double frequency) =>
        Field.CoherenceCycles / frequency * (Standard.offsetDeviation / offsetDeviation);

    /// <summary>The offset below which a given share of the power lies.</summary>
    public double OffsetAtShare(double share) =>
        share <= 0 ? 0
        : share >= 1 ? MaxOffset
        : MaxOffset * FindRoots.OfFunction(x => CumulativePower(x * MaxOffset) - share, 0, 1, 1e-12);

    /// <summary>
    /// The share of the power between two near offsets. A signal that grows with the particles' speed has its line
    /// weighted by v².
    /// </summary>
    public double ShareBetween(double low, double high, bool isSpeedWeighted)
    {
        (low, high) = (Math.Clamp(low, 0, MaxOffset), Math.Clamp(high, 0, MaxOffset));
        var share = CumulativePower(high) - CumulativePower(low);
        return isSpeedWeighted ? share * (low + high) / (2 * MeanOffset) : share;
    }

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
