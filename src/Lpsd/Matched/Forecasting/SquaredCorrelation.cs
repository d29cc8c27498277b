using Lpsd.Matched.Law;

namespace Lpsd.Matched.Forecasting;

/// <summary>Some time in seconds, from any origin.</summary>
internal readonly record struct Interval(double Start, double End);

/// <summary>Integrates |R(t − t′)|² over all pairs of times in two lists of segments.</summary>
internal sealed class SquaredCorrelation
{
    private const int StepsPerCoherenceTime = 100;
    private const int Steps = (int)(StepsPerCoherenceTime * HaloLine.LongestLag);

    private readonly HaloLine line;

    // |R|² at each step of the lag, taken as straight in between, and its first and second integrals from 0.
    private readonly double[] values = new double[Steps + 2];
    private readonly double[] once = new double[Steps + 1];
    private readonly double[] twice = new double[Steps + 1];

    public SquaredCorrelation(HaloLine line)
    {
        this.line = line;
        for (var step = 0; step < Steps; step++)
        {
            values[step] = Math.Pow(
                line.Correlation(1, step * line.Halo.CoherenceTime(1) / StepsPerCoherenceTime).Magnitude,
                2
            );
        }

        for (var step = 0; step < Steps; step++)
        {
            once[step + 1] = once[step] + ((values[step] + values[step + 1]) / 2);
            twice[step + 1] = twice[step] + once[step] + (((2 * values[step]) + values[step + 1]) / 6);
        }
    }

    /// <summary>In s². Each list is in order of time.</summary>
    public double Over(IReadOnlyList<Interval> some, IReadOnlyList<Interval> others, double frequency)
    {
        var step = line.Halo.CoherenceTime(frequency) / StepsPerCoherenceTime;
        var (sum, near) = (0.0, 0);
        foreach (var (start, end) in some)
        {
            while (near < others.Count && others[near].End < start - (Steps * step))
            {
                near++;
            }

            for (var index = near; index < others.Count && others[index].Start < end + (Steps * step); index++)
            {
                // The integral over a rectangle is the second integral at its corners, with alternating signs.
                var (from, to) = others[index];
                sum +=
                    Twice((end - from) / step)
                    - Twice((start - from) / step)
                    - Twice((end - to) / step)
                    + Twice((start - to) / step);
            }
        }

        return Math.Max(0, sum) * step * step;
    }

    private double Twice(double lag)
    {
        var step = (int)Math.Min(Math.Abs(lag), Steps);
        var rest = Math.Abs(lag) - step;
        return twice[step]
            + (rest * (once[step] + (rest * ((values[step] / 2) + (rest * (values[step + 1] - values[step]) / 6)))));
    }
}
