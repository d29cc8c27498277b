using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lpsd.Numerics.Fourier;

/// <summary>
/// A complex transform in single precision, for series that are about white. Its rounding is white too, at 2e-7 of the
/// series' root mean square. Neighbouring floats share a lane, so one transform of half the length gives those of
/// the even and the odd samples, and X_k = E_k ± exp(−2πi·k/length)·O_k joins them. Threads may share it.
/// </summary>
internal sealed unsafe class SingleFft
{
    private readonly Fft<PairedLanes> halves;
    private readonly float[] turnsRe;
    private readonly float[] turnsIm;

    /// <param name="length">One of <see cref="FftSizes"/>.</param>
    public SingleFft(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(length, FftSizes.AtLeast(length));
        (Length, halves) = (length, Fft<PairedLanes>.OfLength(length / 2));
        (turnsRe, turnsIm) = (new float[length / 2], new float[length / 2]);
        var table = new PhasorTable(length);
        for (var k = 0; k < turnsRe.Length; k++)
        {
            var turn = table.At(k);
            (turnsRe[k], turnsIm[k]) = ((float)turn.Real, (float)turn.Imaginary);
        }
    }

    public int Length { get; }

    /// <summary>The floats of working memory that a transform needs.</summary>
    public int WorkLength => 4 * Length;

    /// <summary>Replaces x by Σ x_n·exp(−2πi·nk/length).</summary>
    public void Forward(Span<float> re, Span<float> im, Span<float> work)
    {
        fixed (
            float* real = re[..Length],
                imaginary = im[..Length],
                scratch = work[..WorkLength]
        )
        {
            var pairsRe = scratch + (2L * Length);
            var pairsIm = pairsRe + Length;
            halves.Forward((double*)real, (double*)imaginary, (double*)pairsRe, (double*)pairsIm, (double*)scratch);
            Join(pairsRe, pairsIm, real, imaginary);
        }
    }

    /// <summary>The inverse of <see cref="Forward"/>, times the length.</summary>
    public void Backward(Span<float> re, Span<float> im, Span<float> work) => Forward(im, re, work);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Even, Vector256<float> Odd) Separate(float* pairs)
    {
        var evenFirst = Vector256.Create(0, 2, 4, 6, 1, 3, 5, 7);
        var low = Vector256.Shuffle(Vector256.Load(pairs), evenFirst);
        var high = Vector256.Shuffle(Vector256.Load(pairs + Vector256<float>.Count), evenFirst);
        return (low.WithUpper(high.GetLower()), high.WithLower(low.GetUpper()));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(float* pairsRe, float* pairsIm, float* re, float* im)
    {
        nint half = Length / 2;
        fixed (
            float* cosines = turnsRe,
                sines = turnsIm
        )
        {
            for (nint next = 0; next < half; next += Vector256<float>.Count)
            {
                // A last, incomplete register is moved back to overlap the one before it.
                var k = Math.Min(next, half - Vector256<float>.Count);
                var (evenRe, oddRe) = Separate(pairsRe + (2 * k));
                var (evenIm, oddIm) = Separate(pairsIm + (2 * k));
                var (cos, sin) = (Vector256.Load(cosines + k), Vector256.Load(sines + k));
                var (turnedRe, turnedIm) = ((cos * oddRe) - (sin * oddIm), (cos * oddIm) + (sin * oddRe));
                (evenRe + turnedRe).Store(re + k);
                (evenIm + turnedIm).Store(im + k);
                (evenRe - turnedRe).Store(re + half + k);
                (evenIm - turnedIm).Store(im + half + k);
            }
        }
    }
}
