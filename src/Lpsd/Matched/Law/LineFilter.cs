using System.Numerics;
using System.Numerics.Tensors;

namespace Lpsd.Matched.Law;

/// <summary>
/// The line shape as weights on fine bins: t(f₀) = Σ_j h_j·P(f₀ + j/period). The weights are positive and add to one.
/// In time this is Σ K*(t − t′)·y(t)·y*(t′), and K differs from R only by the blur of one bin.
/// </summary>
/// <param name="First">The j of the first tap.</param>
internal sealed record LineFilter(int First, double[] Taps, double Period)
{
    /// <summary>So many sums stay in the first-level cache while the taps pass over them.</summary>
    private const int BinsPerPass = 2048;

    /// <summary>Each slice of the line goes to the two nearest bins, which keeps its mean frequency.</summary>
    /// <param name="width">The line's full width in Hz.</param>
    public static LineFilter Of(HaloLine line, double width, double period)
    {
        var taps = new double[2 + (int)(width * period)];
        foreach (var (place, share) in line.Shape)
        {
            var bin = place * width * period;
            taps[(int)bin] += share * (1 - (bin % 1));
            taps[(int)bin + 1] += share * (bin % 1);
        }

        return new LineFilter(0, taps, period);
    }

    /// <summary>K at a lag in seconds.</summary>
    public Complex Kernel(double lag)
    {
        var turn = Complex.FromPolarCoordinates(1, Math.Tau * lag / Period);
        var sum = Complex.Zero;
        for (var tap = Taps.Length - 1; tap >= 0; tap--)
        {
            sum = (sum * turn) + Taps[tap];
        }

        return First == 0 ? sum : sum * Complex.FromPolarCoordinates(1, Math.Tau * First * lag / Period);
    }

    /// <summary>The nearest filter for a line at this bin, if only sums of groups of bins are kept.</summary>
    public LineFilter Coarsened(int bin, int group)
    {
        var lead = (bin + First) % group;
        var taps = new double[(lead + Taps.Length + group - 1) / group * group];
        Taps.CopyTo(taps, lead);
        for (var start = 0; start < taps.Length; start += group)
        {
            Array.Fill(taps, taps[start..(start + group)].Average(), start, group);
        }

        return new LineFilter(First - lead, taps, Period);
    }

    public double At(float[] power, int bin) => Taps.Select((tap, index) => tap * power[bin + First + index]).Sum();

    /// <summary>t at the bins from <paramref name="from"/> on.</summary>
    public void Apply(float[] power, int from, Span<float> filtered)
    {
        filtered.Clear();
        for (var start = 0; start < filtered.Length; start += BinsPerPass)
        {
            var sums = filtered[start..Math.Min(filtered.Length, start + BinsPerPass)];
            for (var tap = 0; tap < Taps.Length; tap++)
            {
                TensorPrimitives.MultiplyAdd(
                    power.AsSpan(from + start + First + tap, sums.Length),
                    (float)Taps[tap],
                    sums,
                    sums
                );
            }
        }
    }
}
