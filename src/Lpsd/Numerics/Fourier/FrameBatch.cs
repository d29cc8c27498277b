using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lpsd.Numerics.Fourier;

/// <summary>
/// Transforms eight windowed frames of a series at once in single precision, one in each float of a register. Frames
/// overlap by half. It serves one thread.
/// </summary>
/// <param name="window">Its length is one of <see cref="FftSizes"/>.</param>
internal sealed unsafe class FrameBatch(float[] window) : IDisposable
{
    public const int Frames = 8;

    /// <summary>Frames are short, and take few lengths.</summary>
    private static readonly ConcurrentDictionary<int, BatchFft<PairedLanes>> Plans = new();

    private readonly BatchFft<PairedLanes> fft = Plans.GetOrAdd(window.Length, length => new(length));
    private readonly AlignedBuffer work = new(2L * window.Length * PairedLanes.Count);

    public int Hop => window.Length / 2;

    /// <summary>Takes the frames that start at the given places, with zeros beyond the ends of either series.</summary>
    public void Transform(ReadOnlySpan<float> re, int reStart, ReadOnlySpan<float> im, int imStart)
    {
        Load(re, reStart, (float*)work.Start);
        Load(im, imStart, (float*)work.Start + Frames);
        fft.Transform(work.Start);
    }

    /// <summary>Σ x_n·exp(−2πi·n·bin/length) of each frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<float> Re, Vector256<float> Im) At(int bin)
    {
        var value = (float*)(work.Start + fft.OffsetOf(bin));
        return (Vector256.Load(value), Vector256.Load(value + Frames));
    }

    public void Dispose() => work.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(ReadOnlySpan<float> series, int start, float* target)
    {
        const int Element = 2 * Frames;
        if (Avx.IsSupported && start >= 0 && series.Length - start >= (Frames + 1) * Hop)
        {
            fixed (
                float* first = series[start..],
                    weights = window
            )
            {
                for (nint n = 0; n < window.Length; n += 4)
                {
                    TransposeFour(first + n, Hop, weights + n, target + (n * Element));
                }
            }

            return;
        }

        for (var n = 0; n < window.Length; n++, target += Element)
        {
            for (int frame = 0, place = start + n; frame < Frames; frame++, place += Hop)
            {
                target[frame] = (uint)place < (uint)series.Length ? window[n] * series[place] : 0;
            }
        }
    }

    /// <summary>
    /// Turns four samples of each frame into a register for each sample, by a 4 × 4 transpose in each half.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeFour(float* samples, nint hop, float* weights, float* target)
    {
        var a = Vector256.Create(Vector128.Load(samples), Vector128.Load(samples + (4 * hop)));
        var b = Vector256.Create(Vector128.Load(samples + hop), Vector128.Load(samples + (5 * hop)));
        var c = Vector256.Create(Vector128.Load(samples + (2 * hop)), Vector128.Load(samples + (6 * hop)));
        var d = Vector256.Create(Vector128.Load(samples + (3 * hop)), Vector128.Load(samples + (7 * hop)));
        var (earlyAb, earlyCd) = (Avx.UnpackLow(a, b).AsDouble(), Avx.UnpackLow(c, d).AsDouble());
        var (lateAb, lateCd) = (Avx.UnpackHigh(a, b).AsDouble(), Avx.UnpackHigh(c, d).AsDouble());
        (Avx.UnpackLow(earlyAb, earlyCd).AsSingle() * weights[0]).Store(target);
        (Avx.UnpackHigh(earlyAb, earlyCd).AsSingle() * weights[1]).Store(target + (2 * Frames));
        (Avx.UnpackLow(lateAb, lateCd).AsSingle() * weights[2]).Store(target + (4 * Frames));
        (Avx.UnpackHigh(lateAb, lateCd).AsSingle() * weights[3]).Store(target + (6 * Frames));
    }
}
