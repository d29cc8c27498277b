using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Lpsd.Matched.Candidates;

/// <summary>μ̂ from some of the data: a detector, a part of the run, or the power that two detectors share.</summary>
/// <param name="Sigma">Its standard deviation in noise.</param>
/// <param name="Modes">The number of the field's independent amplitudes in it.</param>
internal sealed record Reading(double MuHat, double Sigma, double Modes)
{
    /// <summary>
    /// The field's mean power in n equal modes has the relative variance 1/n. The halo's modes are not equal, and
    /// drifting weights make them less so. This is a cautious factor for both.
    /// </summary>
    private const double Unevenness = 2.5;

    /// <summary>The share of a signal's power by which a response or a calibration may be off.</summary>
    private const double Systematic = 0.1;

    private const int ScanSteps = 200;

    /// <summary>
    /// The standard error of the power that the field had in these data. A signal beats with the noise, and so adds to
    /// it. The field's own scatter about μ is not included.
    /// </summary>
    public double Error => Math.Sqrt(Sigma * (Sigma + (2 * Math.Max(0, MuHat) / Math.Sqrt(Modes))));

    private double FieldVariance => Math.Min(1, Unevenness / Modes);

    /// <summary>The weighted mean of readings of the same field.</summary>
    public static Reading Mean(IReadOnlyCollection<Reading> readings)
    {
        var least = readings.Min(reading => reading.Sigma);
        double WeightOf(Reading reading) => Math.Pow(least / reading.Sigma, 2);
        var total = readings.Sum(WeightOf);
        return new Reading(
            readings.Sum(reading => WeightOf(reading) * reading.MuHat) / total,
            least / Math.Sqrt(total),
            readings.Sum(reading => WeightOf(reading) * reading.Modes) / total
        );
    }

    /// <summary>How badly the best common μ fits some readings, in σ.</summary>
    /// <param name="sharedField">The share of the field's own scatter that is the same in all of them.</param>
    public static double Disagreement(IReadOnlyCollection<Reading> readings, double sharedField)
    {
        var low = Math.Sqrt(Math.Max(0, readings.Min(reading => reading.MuHat)));
        var high = Math.Sqrt(Math.Max(0, readings.Max(reading => reading.MuHat)));
        var chiSquared = Enumerable
            .Range(0, ScanSteps + 1)
            .Select(step => Math.Pow(double.Lerp(low, high, Math.Pow((double)step / ScanSteps, 2)), 2))
            .Min(mu => readings.Sum(reading => Math.Pow(reading.Pull(mu, sharedField), 2)));
        var chance = SpecialFunctions.GammaUpperRegularized((readings.Count - 1) / 2.0, chiSquared / 2);
        return chance > 1e-100 ? Math.Max(0, -Normal.InvCDF(0, 1, chance / 2)) : Math.Sqrt(chiSquared);
    }

    /// <summary>The same if only the most significant of them held the line.</summary>
    public static double DisagreementIfAlone(IReadOnlyCollection<Reading> readings, double sharedField)
    {
        var strongest = readings.MaxBy(reading => reading.MuHat / reading.Sigma);
        return Disagreement(
            [.. readings.Select(reading => ReferenceEquals(reading, strongest) ? reading : reading with { MuHat = 0 })],
            sharedField
        );
    }

    /// <summary>
    /// Compares the roots of the whole powers, noise included, which are nearly normal even for one mode.
    /// </summary>
    private double Pull(double mu, double sharedField)
    {
        var noise = Sigma * Math.Sqrt(Modes);
        var ownScatter = (FieldVariance * (1 - sharedField)) + (Systematic * Systematic);
        var variance = (Sigma * Sigma) + (2 * Math.Sqrt(FieldVariance) * mu * Sigma) + (ownScatter * mu * mu);
        var expected = Math.Sqrt(noise + mu);
        return 2 * expected * (Math.Sqrt(Math.Max(0, noise + MuHat)) - expected) / Math.Sqrt(variance);
    }
}
