using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics.Fourier;

/// <summary>
/// One complex transform on separate arrays of real and imaginary parts, without normalisation. Each lane first
/// transforms its own interleaved share of the input, and a last pass combines the lanes. A plan is immutable, and
/// threads may share it.
/// </summary>
internal sealed unsafe class Fft<T>
    where T : unmanaged, IFftLanes<T>
{
    /// <summary>All plans up to this length together hold about 25 MB.</summary>
    private const int LargestKeptPlan = 1 << 15;

    /// <summary>So many squares of lanes are gathered before they are combined, so that their loads overlap.</summary>
    private const int SquaresPerRun = 16;

    private static readonly ConcurrentDictionary<int, Fft<T>> KeptPlans = new();

    private readonly BatchFft<T> perLane;
    private readonly double[] twiddles;

    private Fft(int length)
    {
        Length = length;
        perLane = new BatchFft<T>(length / T.Count);
        twiddles = new double[2 * length];
        var twiddleOf = T.TwiddlesOf(length);
        for (var row = 0; row < perLane.Length; row++)
        {
            for (var lane = 0; lane < T.Count; lane++)
            {
                var twiddle = twiddleOf((long)row * lane);
                twiddles[(2 * row * T.Count) + lane] = T.LaneOf(twiddle.Real);
                twiddles[(((2 * row) + 1) * T.Count) + lane] = T.LaneOf(twiddle.Imaginary);
            }
        }
    }

    public int Length { get; }

    /// <param name="length">One of <see cref="FftSizes"/>.</param>
    public static Fft<T> OfLength(int length) =>
        length <= LargestKeptPlan ? KeptPlans.GetOrAdd(length, static size => new Fft<T>(size)) : new Fft<T>(length);

    /// <summary>
    /// Σ x_n·exp(−2πi·nk/length). The output may replace the input; <paramref name="work"/> holds 2·length doubles.
    /// </summary>
    public void Forward(double* re, double* im, double* outRe, double* outIm, double* work)
    {
        perLane.Transform(re, im, work);
        CombineLanes(work, outRe, outIm);
    }

    /// <summary>
    /// The same for an input that lies in <paramref name="work"/> as a row of <see cref="ComplexLanes{T}"/>.
    /// </summary>
    public void Forward(double* work, double* outRe, double* outIm)
    {
        perLane.Transform(work);
        CombineLanes(work, outRe, outIm);
    }

    /// <summary>
    /// Σ x_k·exp(2πi·nk/length), which is the forward transform with real and imaginary parts exchanged.
    /// </summary>
    public void Backward(double* re, double* im, double* outRe, double* outIm, double* work) =>
        Forward(im, re, outIm, outRe, work);

    private void CombineLanes(double* work, double* outRe, double* outIm)
    {
        switch (T.Count)
        {
            case 8:
                CombineLanes<Radix8>(work, outRe, outIm);
                break;
            case 4:
                CombineLanes<Radix4>(work, outRe, outIm);
                break;
            default:
                CombineLanes<Radix2>(work, outRe, outIm);
                break;
        }
    }

    [SkipLocalsInit]
    [MethodImpl(AggressiveOptimization)]
    private void CombineLanes<TButterfly>(double* work, double* outRe, double* outIm)
        where TButterfly : IButterfly
    {
        var square = T.Count * T.Count;
        var unaligned = stackalloc double[(4 * SquaresPerRun * square) + AlignedBuffer.CacheLine];
        var rows = AlignedBuffer.Align(unaligned);
        var columns = rows + (2 * SquaresPerRun * square);
        var length = perLane.Length;
        fixed (double* allTwiddles = twiddles)
        {
            for (var next = 0; next < length; )
            {
                // A last, incomplete square is moved back to overlap the one before it.
                var first = Math.Min(next, length - T.Count);
                var squares = Math.Min(SquaresPerRun, (length - first) / T.Count);
                var twiddle = allTwiddles + (2 * (nint)first * T.Count);
                var imaginary = rows + (SquaresPerRun * square);
                for (nint row = 0; row < squares * T.Count; row++, twiddle += 2 * T.Count)
                {
                    var value =
                        ComplexLanes<T>.Load(work + perLane.OffsetOf(first + (int)row)) * ComplexLanes<T>.Load(twiddle);
                    value.Re.Store(rows + (row * T.Count));
                    value.Im.Store(imaginary + (row * T.Count));
                }

                for (nint done = 0; done < squares * square; done += square)
                {
                    T.Transpose(rows + done, columns + (2 * done), 2 * T.Count);
                    T.Transpose(imaginary + done, columns + (2 * done) + T.Count, 2 * T.Count);
                }

                TButterfly.Run<T, OutputLegs>(new OutputLegs(columns, outRe + first, outIm + first, length), squares);
                next = first + (squares * T.Count);
            }
        }
    }

    /// <summary>Each square is one butterfly.</summary>
    private struct OutputLegs(double* columns, double* re, double* im, nint stride) : ILegs<T>
    {
        [MethodImpl(AggressiveInlining)]
        public readonly ComplexLanes<T> Load(int leg) => ComplexLanes<T>.Load(columns + (2 * leg * T.Count));

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(int leg, ComplexLanes<T> value)
        {
            value.Re.Store(re + (leg * stride));
            value.Im.Store(im + (leg * stride));
        }

        [MethodImpl(AggressiveInlining)]
        public void Advance()
        {
            columns += 2 * T.Count * T.Count;
            re += T.Count;
            im += T.Count;
        }
    }
}
