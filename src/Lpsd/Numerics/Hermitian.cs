using System.Numerics;

namespace Lpsd.Numerics;

/// <summary>
/// Small Hermitian matrices, given as their columns. A matched search needs the eigenvalues of thousands. MathNet finds
/// the eigenvectors too, without SIMD, and took most of a search's time.
/// </summary>
internal static class Hermitian
{
    /// <summary>Only a guard: an eigenvalue takes two or three sweeps.</summary>
    private const int MaxSweeps = 60;

    /// <param name="valueAt">Is asked for each row and each column up to it.</param>
    public static ComplexVector[] Build(int size, Func<int, int, Complex> valueAt)
    {
        ComplexVector[] columns = [.. Enumerable.Range(0, size).Select(_ => new ComplexVector(size))];
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var value = valueAt(row, column);
                (columns[row][column], columns[column][row]) = (Complex.Conjugate(value), value);
            }
        }

        return columns;
    }

    /// <summary>
    /// The columns of an L with L·L† ≈ the matrix, which must have no negative eigenvalue: Cholesky's method, always on
    /// the largest remaining diagonal element, until these add to a given share of the trace.
    /// </summary>
    public static List<ComplexVector> LowRankRoot(ComplexVector[] matrix, double leftShare)
    {
        double[] left = [.. matrix.Select((column, index) => column[index].Real)];
        var (enough, root) = (leftShare * left.Sum(), new List<ComplexVector>());
        while (root.Count < matrix.Length && left.Sum() > enough)
        {
            var pivot = Array.IndexOf(left, left.Max());
            var (column, scale) = (new ComplexVector(matrix.Length), 1 / Math.Sqrt(left[pivot]));
            column.AddScaled(matrix[pivot], scale, matrix.Length);
            root.ForEach(earlier =>
                column.AddScaled(earlier, -scale * Complex.Conjugate(earlier[pivot]), matrix.Length)
            );
            for (var row = 0; row < left.Length; row++)
            {
                left[row] -= (Complex.Conjugate(column[row]) * column[row]).Real;
            }

            root.Add(column);
        }

        return root;
    }

    /// <summary>In rising order. The matrix is overwritten, and its elements should be near 1.</summary>
    public static double[] Eigenvalues(ComplexVector[] matrix)
    {
        var (diagonal, beside) = (new double[matrix.Length], new double[matrix.Length]);
        for (var last = matrix.Length - 1; last >= 0; last--)
        {
            diagonal[last] = matrix[last][last].Real;
            if (last > 0)
            {
                beside[last - 1] = Reflect(matrix, last);
            }
        }

        for (var first = 0; first < diagonal.Length; first++)
        {
            for (
                var sweep = 0;
                sweep < MaxSweeps && EndOfBlock(diagonal, beside, first) is var end && end > first;
                sweep++
            )
            {
                Sweep(diagonal, beside, first, end);
            }
        }

        Array.Sort(diagonal);
        return diagonal;
    }

    /// <summary>
    /// Householder's reflection H = 1 − v·v†/h turns the part of a column above the diagonal into its last element. The
    /// block before it becomes H·A·H = A − v·q† − q·v†, where p = A·v/h and q = p − v·(v†p)/2h. Returns that element's
    /// size, as its phase does not change an eigenvalue.
    /// </summary>
    private static double Reflect(ComplexVector[] matrix, int size)
    {
        var v = matrix[size];
        var (norm, end) = (Math.Sqrt(v.Inner(v, size).Real), v[size - 1]);
        var h = norm * (norm + end.Magnitude);
        if (!double.IsNormal(h))
        {
            return 0;
        }

        v[size - 1] = end + Complex.FromPolarCoordinates(norm, end.Phase);
        var q = ComplexVector.Of(size, row => matrix[row].Inner(v, size) / h);
        q.AddScaled(v, -v.Inner(q, size).Real / (2 * h), size);
        for (var column = 0; column < size; column++)
        {
            matrix[column].AddScaled(v, -Complex.Conjugate(q[column]), size);
            matrix[column].AddScaled(q, -Complex.Conjugate(v[column]), size);
        }

        return norm;
    }

    /// <summary>The first row from which the tridiagonal matrix falls apart.</summary>
    private static int EndOfBlock(double[] diagonal, double[] beside, int first)
    {
        const double Rounding = 1e-14;
        var end = first;
        while (
            end < diagonal.Length - 1
            && Math.Abs(beside[end]) > Rounding * (Math.Abs(diagonal[end]) + Math.Abs(diagonal[end + 1]))
        )
        {
            end++;
        }

        return end;
    }

    /// <summary>
    /// One QL step with Wilkinson's shift, the eigenvalue of the first 2 × 2 block nearer to its corner. A rotation of
    /// the last two rows makes a bulge beside the band, and each further one moves it up and finally out.
    /// </summary>
    private static void Sweep(double[] diagonal, double[] beside, int first, int end)
    {
        var half = (diagonal[first + 1] - diagonal[first]) / 2;
        var shift =
            diagonal[first]
            - (beside[first] * beside[first] / (half + Math.CopySign(double.Hypot(half, beside[first]), half)));
        var (keep, bulge) = (diagonal[end] - shift, beside[end - 1]);
        for (var row = end - 1; row >= first; row--)
        {
            var length = Math.Sqrt((keep * keep) + (bulge * bulge));
            var (cos, sin) = length > 0 ? (keep / length, bulge / length) : (1, 0);
            if (row < end - 1)
            {
                beside[row + 1] = length;
            }

            var (upper, lower, between) = (diagonal[row], diagonal[row + 1], beside[row]);
            diagonal[row] = (cos * cos * upper) - (2 * cos * sin * between) + (sin * sin * lower);
            diagonal[row + 1] = upper + lower - diagonal[row];
            keep = beside[row] = (cos * sin * (upper - lower)) + (((cos * cos) - (sin * sin)) * between);
            if (row > first)
            {
                (bulge, beside[row - 1]) = (sin * beside[row - 1], cos * beside[row - 1]);
            }
        }
    }
}
