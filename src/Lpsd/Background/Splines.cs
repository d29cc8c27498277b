using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lpsd.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Lpsd.Background;

/// <summary>
/// Not-a-knot cubic splines over a window's bins, each 1 at one of the evenly spaced knots and 0 at the others. So
/// their coefficients are the values at the knots. Threads may share it.
/// </summary>
internal sealed class Splines
{
    /// <summary>The terms of a cubic, which are also the doubles in a <see cref="Vector256{T}"/>.</summary>
    private const int Terms = 4;

    private readonly int registers;

    /// <summary>The first bin of each interval between two knots, and then the number of bins.</summary>
    private readonly int[] firstBins;

    /// <summary>For each bin, t⁰ to t⁷, where t runs from −1/2 to 1/2 across its interval.</summary>
    private readonly Vector256<double>[] powers;

    /// <summary>For each interval and power of t, its coefficient in every spline, padded to whole registers.</summary>
    private readonly double[][] cubics;

    public Splines(int knots, int bins)
    {
        registers = (knots + Terms - 1) / Terms;
        var bends = BendsOf(knots);
        cubics = [.. Enumerable.Range(0, knots - 1).Select(left => CubicsOf(left, bends))];
        Sampled = [.. Enumerable.Range(0, knots).Select(_ => new double[LaneArrays.Padded(bins)])];
        (firstBins, powers) = (new int[knots], new Vector256<double>[2 * bins]);
        for (var bin = 0; bin < bins; bin++)
        {
            var position = (double)bin * (knots - 1) / (bins - 1);
            var left = Math.Min((int)position, knots - 2);
            var t = position - left - 0.5;
            var low = Vector256.Create(1, t, t * t, t * t * t);
            (firstBins[left + 1], powers[2 * bin], powers[(2 * bin) + 1]) = (bin + 1, low, low * (t * t * t * t));
            for (var knot = 0; knot < knots; knot++)
            {
                Sampled[knot][bin] = Vector256.Dot(low, CubicOf(left, knot));
            }
        }
    }

    /// <summary>Each spline at each bin, padded to whole registers.</summary>
    public double[][] Sampled { get; }

    /// <summary>
    /// Writes Σ w·f_i·f_j over the bins, for j ≤ i, into a matrix with rows of the given length. Between two knots the
    /// product is a polynomial of degree 6, so seven moments of the weights stand for all bins there. That takes two
    /// operations a bin, where the sums themselves would take one for each pair of splines.
    /// </summary>
    public void Weigh(double[] weights, double[] matrix, int rowLength)
    {
        var knots = Sampled.Length;
        Span<Vector256<double>> sums = stackalloc Vector256<double>[knots * registers];
        Span<double> moments = stackalloc double[2 * Terms];
        for (var left = 0; left < knots - 1; left++)
        {
            MomentsOf(left, weights, moments);
            var (from0, from1) = (Vector256.Create<double>(moments), Vector256.Create<double>(moments[1..]));
            var (from2, from3) = (Vector256.Create<double>(moments[2..]), Vector256.Create<double>(moments[3..]));
            var own = MemoryMarshal.Cast<double, Vector256<double>>(cubics[left].AsSpan());
            for (var row = 0; row < knots; row++)
            {
                // The moments of the weights times this row's spline.
                var cubic = CubicOf(left, row);
                var weighted = (from0 * cubic[0]) + (from1 * cubic[1]) + (from2 * cubic[2]) + (from3 * cubic[3]);
                var (m0, m1, m2, m3) = (
                    Vector256.Create(weighted[0]),
                    Vector256.Create(weighted[1]),
                    Vector256.Create(weighted[2]),
                    Vector256.Create(weighted[3])
                );
                for (var column = 0; column <= row / Terms; column++)
                {
                    sums[(row * registers) + column] +=
                        (m0 * own[column])
                        + (m1 * own[registers + column])
                        + (m2 * own[(2 * registers) + column])
                        + (m3 * own[(3 * registers) + column]);
                }
            }
        }

        for (var row = 0; row < knots; row++)
        {
            MemoryMarshal
                .Cast<Vector256<double>, double>(sums[(row * registers)..])[..(row + 1)]
                .CopyTo(matrix.AsSpan(row * rowLength));
        }
    }

    /// <summary>
    /// For each knot, the second derivative there of every spline. They follow from continuous slopes inside, and a
    /// continuous third derivative next to either end. For knots 1 apart with the values y, these are
    /// M₋ + 4·M + M₊ = 6·(y₋ − 2·y + y₊), and M₋ − 2·M + M₊ = 0.
    /// </summary>
    private static double[][] BendsOf(int knots)
    {
        var conditions = Matrix<double>.Build.Dense(knots, knots);
        var differences = Matrix<double>.Build.Dense(knots, knots);
        for (var knot = 0; knot < knots; knot++)
        {
            var middle = Math.Clamp(knot, 1, knots - 2);
            conditions[knot, middle - 1] = 1;
            conditions[knot, middle] = knot == middle ? 4 : -2;
            conditions[knot, middle + 1] = 1;
            if (knot == middle)
            {
                (differences[knot, knot - 1], differences[knot, knot], differences[knot, knot + 1]) = (6, -12, 6);
            }
        }

        return conditions.Solve(differences).ToRowArrays();
    }

    /// <summary>The cubic with the values y and the second derivatives M at t = ±1/2.</summary>
    private double[] CubicsOf(int left, double[][] bends)
    {
        var (coefficients, stride) = (new double[Terms * Terms * registers], Terms * registers);
        for (var knot = 0; knot < bends.Length; knot++)
        {
            var (y0, y1) = (knot == left ? 1.0 : 0, knot == left + 1 ? 1.0 : 0);
            var (square, cube) = (
                (bends[left][knot] + bends[left + 1][knot]) / 4,
                (bends[left + 1][knot] - bends[left][knot]) / 6
            );
            (coefficients[knot], coefficients[stride + knot]) = (((y0 + y1) / 2) - (square / 4), y1 - y0 - (cube / 4));
            (coefficients[(2 * stride) + knot], coefficients[(3 * stride) + knot]) = (square, cube);
        }

        return coefficients;
    }

    private Vector256<double> CubicOf(int left, int knot)
    {
        var (own, stride) = (cubics[left], Terms * registers);
        return Vector256.Create(own[knot], own[stride + knot], own[(2 * stride) + knot], own[(3 * stride) + knot]);
    }

    private void MomentsOf(int left, double[] weights, Span<double> moments)
    {
        var (low, high) = (Vector256<double>.Zero, Vector256<double>.Zero);
        var (table, place) = (powers, 2 * firstBins[left]);
        foreach (var weight in weights.AsSpan(firstBins[left]..firstBins[left + 1]))
        {
            low += table[place++] * weight;
            high += table[place++] * weight;
        }

        low.CopyTo(moments);
        high.CopyTo(moments[Terms..]);
    }
}
