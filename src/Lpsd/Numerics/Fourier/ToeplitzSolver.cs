using System.Numerics.Tensors;

namespace Lpsd.Numerics.Fourier;

/// <summary>
/// Solves T·x = y again and again for one positive definite Toeplitz matrix, at any size. Levinson's recursion is run
/// once, and a solution then costs a few transforms. It serves one thread.
/// </summary>
/// <remarks>
/// Let T·a = (E, 0, …, 0) with a₀ = 1, and b = (0, a_(n−1), …, a₁). With A and B the lower triangular Toeplitz
/// matrices of a and b, the formula of Gohberg and Semencul is T⁻¹ = (A·Aᵀ − B·Bᵀ)/E. Writing C = A + i·B, that is the
/// real part of C·Cᵀ/E: a correlation and a convolution. The difference cancels digits, so the solution is refined
/// with its residual.
/// </remarks>
/// <param name="lags">Those beyond are zero.</param>
internal sealed class ToeplitzSolver(double[] lags)
{
    /// <summary>Below this size, the recursion is as quick.</summary>
    private const int SmallestSize = 512;

    private const int MostRefinements = 4;
    private const int MostKeptFilters = 32;

    /// <summary>A residual this small against T·x without its cancellations is rounding.</summary>
    private const double Tolerance = 4e-15;

    private readonly Dictionary<int, (double[] Filter, double Variance)> filters = [];

    public double[] Solve(double[] y)
    {
        var size = y.Length;
        if (size < SmallestSize)
        {
            return Toeplitz.Solve(lags, y);
        }

        var (a, error) = FilterOf(size);
        var fft = new SpanFft(FftSizes.AtLeast(2L * size));
        var (factor, matrix, work) = (new RealPair(fft), new RealPair(fft), new RealPair(fft));
        for (var k = 0; k < size; k++)
        {
            (factor.First[k], factor.Second[k]) = (a[k], k == 0 ? 0 : a[size - k]);
            matrix.First[k] = matrix.First[(fft.Length - k) % fft.Length] = k < lags.Length ? lags[k] : 0;
        }

        factor.Forward();
        matrix.Forward();
        var (x, residual) = (new double[size], y.ToArray());
        var largestEigenvalue = TensorPrimitives.Max<double>(matrix.First);
        for (var step = 0; step <= MostRefinements; step++)
        {
            Load(residual, work);
            Filter(work, factor, size, isTransposed: true);
            Filter(work, factor, size, isTransposed: false);
            TensorPrimitives.MultiplyAdd(work.First.AsSpan(0, size), 1 / error, x, x);

            Load(x, work);
            Filter(work, matrix, size, isTransposed: false);
            TensorPrimitives.Subtract(y, work.First.AsSpan(0, size), residual);
            if (Math.Sqrt(Sums.Dot(residual, residual)) <= Tolerance * largestEigenvalue * Math.Sqrt(Sums.Dot(x, x)))
            {
                return x;
            }
        }

        // The matrix is all but singular.
        return Toeplitz.Solve(lags, y);
    }

    private static void Load(double[] values, RealPair work)
    {
        Array.Clear(work.First);
        Array.Clear(work.Second);
        values.CopyTo(work.First, 0);
    }

    /// <summary>
    /// Multiplies by the Toeplitz matrix with this transform. That of its transpose is the mirror image.
    /// </summary>
    private static void Filter(RealPair work, RealPair transform, int size, bool isTransposed)
    {
        work.Forward();
        var (re, im, scale) = (work.First, work.Second, 1.0 / work.First.Length);
        for (var bin = 0; bin < re.Length; bin++)
        {
            var place = isTransposed && bin > 0 ? re.Length - bin : bin;
            var (c, d) = (scale * transform.First[place], scale * transform.Second[place]);
            (re[bin], im[bin]) = ((re[bin] * c) - (im[bin] * d), (re[bin] * d) + (im[bin] * c));
        }

        work.Backward();
        re.AsSpan(size).Clear();
        im.AsSpan(size).Clear();
    }

    private (double[] Filter, double Variance) FilterOf(int size)
    {
        if (!filters.TryGetValue(size, out var filter))
        {
            var padded = new double[size];
            lags.AsSpan(0, Math.Min(size, lags.Length)).CopyTo(padded);
            var smaller = filters.Keys.Where(known => known < size).DefaultIfEmpty().Max();
            filter = Toeplitz.PredictionErrorFilter(padded, smaller == 0 ? null : filters[smaller]);
            if (filters.Count < MostKeptFilters)
            {
                filters[size] = filter;
            }
        }

        return filter;
    }
}
