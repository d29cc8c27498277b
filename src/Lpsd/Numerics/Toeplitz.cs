using System.Numerics;
using System.Numerics.Tensors;

namespace Lpsd.Numerics;

/// <summary>
/// Levinson's recursion, for a positive definite matrix T whose element (i, j) is lags[|i − j|]. It takes n² steps and
/// n numbers, where the general solvers of MathNet would take n³ and n².
/// </summary>
/// <remarks>
/// Let a, with a₀ = 1, solve T·a = (E, 0, …, 0) for the first m rows. By symmetry its reverse b solves
/// T·b = (0, …, 0, E). Padded with a zero, a misses the next row by some δ, and (a, 0) − (δ/E)·(0, b) solves the
/// larger system, with E reduced by the factor 1 − (δ/E)².
/// </remarks>
internal sealed class Toeplitz
{
    private readonly double[] lags;
    private readonly double[] forward;

    /// <summary>The reverse of the solution so far, at the end of the array, so that it can grow to the left.</summary>
    private readonly double[] backward;
    private int rows;
    private double error;

    private Toeplitz(ReadOnlySpan<double> knownLags, int size, (double[] Filter, double Variance)? smaller = null)
    {
        (lags, forward, backward) = (new double[size], new double[size], new double[size]);
        knownLags[..Math.Min(size, knownLags.Length)].CopyTo(lags);
        (var start, error) = smaller ?? ([1], lags[0]);
        rows = start.Length;
        start.CopyTo(forward, 0);
        start.CopyTo(backward.AsSpan(^rows));
        backward.AsSpan(^rows).Reverse();
    }

    private ReadOnlySpan<double> Backward => backward.AsSpan(^rows);

    /// <summary>
    /// For the autocovariance of a series x, the filter a for which Σ a_k·x_(n−k) is the error of the best linear
    /// prediction of x_n, and that error's variance.
    /// </summary>
    /// <param name="smaller">The result for fewer of the same lags. Going on from it changes no bit.</param>
    public static (double[] Filter, double Variance) PredictionErrorFilter(
        ReadOnlySpan<double> autocovariance,
        (double[] Filter, double Variance)? smaller = null
    )
    {
        var recursion = new Toeplitz(autocovariance, autocovariance.Length, smaller);
        while (recursion.rows < autocovariance.Length)
        {
            recursion.AddRow();
        }

        return (recursion.forward, recursion.error);
    }

    /// <summary>Solves T·x = y. Lags beyond those given are zero.</summary>
    public static double[] Solve(ReadOnlySpan<double> lags, ReadOnlySpan<double> y)
    {
        var recursion = new Toeplitz(lags, y.Length);
        double[] reversedLags = [.. Enumerable.Reverse(recursion.lags)];
        var x = new double[y.Length];
        for (var row = 0; row < y.Length; row++)
        {
            if (row > 0)
            {
                recursion.AddRow();
            }

            // Adding a multiple of b mends the new row, and leaves those before it as they are.
            var solved = x.AsSpan(0, row + 1);
            var miss = y[row] - Sums.Dot(solved, reversedLags.AsSpan(^(row + 1)));
            TensorPrimitives.MultiplyAdd(recursion.Backward, miss / recursion.error, solved, solved);
        }

        return x;
    }

    private void AddRow()
    {
        var reflection = -Sums.Dot(Backward, lags.AsSpan(1, rows)) / error;

        // Only rounding can take it this far, in a matrix that is all but singular. The row then adds nothing.
        reflection = Math.Abs(reflection) < 1 ? reflection : 0;
        error *= 1 - (reflection * reflection);
        rows++;
        var a = forward.AsSpan(0, rows);
        var b = backward.AsSpan(^rows);
        var index = 0;
        for (; index <= rows - Vector<double>.Count; index += Vector<double>.Count)
        {
            var (first, second) = (new Vector<double>(a[index..]), new Vector<double>(b[index..]));
            (first + (reflection * second)).CopyTo(a[index..]);
            (second + (reflection * first)).CopyTo(b[index..]);
        }

        for (; index < rows; index++)
        {
            (a[index], b[index]) = (a[index] + (reflection * b[index]), b[index] + (reflection * a[index]));
        }
    }
}
