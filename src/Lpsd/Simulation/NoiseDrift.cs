namespace Lpsd.Simulation;

/// <summary>
/// A slow swing of the noise's amplitude. Its phase turns by half a cycle in a decade of frequency, so that one band is
/// loud while another is quiet.
/// </summary>
internal sealed record NoiseDrift
{
    /// <summary>The share by which the amplitude swings either way, from 0 to 0.9.</summary>
    public double Amplitude { get; init; } = 0.3;

    /// <summary>In seconds.</summary>
    public double Period { get; init; } = 3600;

    public double FactorAt(double firstTurn, double time, double frequency) =>
        1 + (Amplitude * Math.Sin((Math.Tau * (firstTurn + (time / Period))) + PhaseAt(frequency)));

    public static double PhaseAt(double frequency) => Math.PI * Math.Log10(Math.Max(1, frequency));
}
