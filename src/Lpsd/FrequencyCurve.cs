namespace Lpsd;

/// <summary>
/// A positive function of frequency from a table, such as a response or an ASD, interpolated in log-log space.
/// </summary>
public sealed class FrequencyCurve
{
    /// <summary>
    /// As a share of the frequency. A table's ends are rounded: its 5.1 may be 5.1000000000000005, or that of single
    /// precision, which is up to 6e-8 off. A band that is refused then also differs in the eight digits of the message.
    /// </summary>
    private const double EndRounding = 1e-7;

    private readonly double[] frequencies;
    private readonly double[] values;

    /// <param name="frequencies">In Hz, and rising.</param>
    /// <param name="values">One positive value for each frequency.</param>
    /// <exception cref="InputException">The rows are too few, out of order, or not positive.</exception>
    public FrequencyCurve(double[] frequencies, double[] values)
    {
        if (frequencies.Length < 2 || frequencies.Length != values.Length)
        {
            throw new InputException("A curve needs at least two rows, each with a frequency and a value.");
        }

        for (var row = 0; row < frequencies.Length; row++)
        {
            var isRising = frequencies[row] > (row == 0 ? 0 : frequencies[row - 1]);
            var isFinite = double.IsFinite(frequencies[row] + values[row]);
            if (!(isRising && isFinite && values[row] > 0))
            {
                throw new InputException(
                    $"Row {row + 1} of the curve is ({frequencies[row]}, {values[row]}). "
                        + "Give positive values at positive, rising frequencies."
                );
            }
        }

        this.frequencies = [.. frequencies];
        this.values = [.. values];
    }

    internal ReadOnlySpan<double> Frequencies => frequencies;

    internal ReadOnlySpan<double> Values => values;

    internal double MinFrequency => frequencies[0];

    internal double MaxFrequency => frequencies[^1];

    /// <summary>Whether a table from <paramref name="first"/> to <paramref name="last"/> Hz covers a band.</summary>
    internal static bool Covers(double first, double last, double fMin, double fMax) =>
        fMin >= first * (1 - EndRounding) && fMax <= last * (1 + EndRounding);

    /// <summary>The value at a frequency inside the table. A curve is never extrapolated.</summary>
    internal double At(double frequency)
    {
        if (!Covers(MinFrequency, MaxFrequency, frequency, frequency))
        {
            throw new ArgumentOutOfRangeException(
                nameof(frequency),
                frequency,
                "The frequency lies outside the table."
            );
        }

        var found = Array.BinarySearch(frequencies, Math.Clamp(frequency, MinFrequency, MaxFrequency));
        if (found >= 0)
        {
            return values[found];
        }

        var below = ~found - 1;
        var share = Math.Log(frequency / frequencies[below]) / Math.Log(frequencies[below + 1] / frequencies[below]);
        return values[below] * Math.Pow(values[below + 1] / values[below], share);
    }

    /// <param name="description">What the user calls this curve, such as "The response table of H1".</param>
    internal void RequireBand(double fMin, double fMax, string description)
    {
        if (!Covers(MinFrequency, MaxFrequency, fMin, fMax))
        {
            throw new InputException(
                $"{description} covers {MinFrequency:G8} to {MaxFrequency:G8} Hz, "
                    + $"but {fMin:G8} to {fMax:G8} Hz are needed. Narrow the band, or supply a table that covers it."
            );
        }
    }
}
