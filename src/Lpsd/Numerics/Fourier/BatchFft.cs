using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics.Fourier;

/// <summary>
/// A forward transform in every lane at once, so that no butterfly needs a shuffle. It decimates in frequency, in
/// place, and leaves its outputs scrambled: a reader looks each one up through <see cref="OffsetOf"/>, which costs
/// nothing extra.
/// </summary>
internal sealed unsafe class BatchFft<T>
    where T : unmanaged, IFftLanes<T>
{
    /// <summary>
    /// Blocks up to this size are finished pass by pass in the first-level cache; larger ones are split depth first.
    /// </summary>
    private const int CachedBlockBytes = 32 << 10;

    private readonly Pass[] passes;
    private readonly int[] offsets;

    /// <param name="length">At least 2, with no prime factor above 5.</param>
    public BatchFft(int length)
    {
        Length = length;
        var planned = new List<Pass>();
        for (var remaining = length; remaining > 1; remaining = planned[^1].Spacing)
        {
            planned.Add(new Pass(NextRadix(remaining), remaining));
        }

        passes = [.. planned];
        offsets = new int[length];
        for (var index = 0; index < length; index++)
        {
            var digits = index;
            foreach (var pass in passes)
            {
                (digits, var digit) = Math.DivRem(digits, pass.Radix);
                offsets[index] += digit * pass.Spacing * Element;
            }
        }
    }

    public int Length { get; }

    /// <summary>Doubles in one complex element of the work array.</summary>
    private static int Element => 2 * T.Count;

    /// <summary>
    /// Where in the work array output <paramref name="index"/> is left, as a <see cref="ComplexLanes{T}"/>.
    /// </summary>
    public int OffsetOf(int index) => offsets[index];

    /// <summary>Transforms the elements of <paramref name="work"/> in place.</summary>
    public void Transform(double* work) => Descend(0, new Source(work, work + T.Count, Element), work);

    /// <summary>
    /// Transforms separate arrays of real and imaginary parts, one register an element, into <paramref name="work"/>.
    /// </summary>
    public void Transform(double* re, double* im, double* work) => Descend(0, new Source(re, im, T.Count), work);

    private static int NextRadix(int length) =>
        length switch
        {
            _ when length % 5 == 0 => 5,
            _ when length % 3 == 0 => 3,

            // Two passes of four beat one of eight and one of two.
            _ when length % 8 == 0 && length != 16 => 8,
            _ when length % 4 == 0 => 4,
            2 => 2,
            _ => throw new ArgumentException("The length has a prime factor above 5.", nameof(length)),
        };

    private static void Run(Pass pass, Source source, double* work, int blocks)
    {
        switch (pass.Radix)
        {
            case 8:
                Run<Radix8>(pass, source, work, blocks);
                break;
            case 5:
                Run<Radix5>(pass, source, work, blocks);
                break;
            case 4:
                Run<Radix4>(pass, source, work, blocks);
                break;
            case 3:
                Run<Radix3>(pass, source, work, blocks);
                break;
            default:
                Run<Radix2>(pass, source, work, blocks);
                break;
        }
    }

    private static void Run<TButterfly>(Pass pass, Source source, double* work, int blocks)
        where TButterfly : IButterfly
    {
        if (pass.Spacing == 1)
        {
            TButterfly.Run<T, AdjacentLegs>(new AdjacentLegs(source, work, pass.Radix), blocks);
            return;
        }

        fixed (double* twiddles = pass.Twiddles)
        {
            nint block = pass.Radix * pass.Spacing * Element;
            for (var index = 0; index < blocks; index++)
            {
                var shifted = new Source(source.Re + (index * block), source.Im + (index * block), source.Step);
                TButterfly.Run<T, TwiddledLegs>(
                    new TwiddledLegs(shifted, work + (index * block), pass, twiddles),
                    pass.Spacing
                );
            }
        }
    }

    private void Descend(int level, Source source, double* work)
    {
        var pass = passes[level];
        Run(pass, source, work, 1);
        if ((long)pass.Radix * pass.Spacing * Element * sizeof(double) > CachedBlockBytes)
        {
            for (var part = 0; part < pass.Radix; part++)
            {
                var block = work + ((nint)part * pass.Spacing * Element);
                Descend(level + 1, new Source(block, block + T.Count, Element), block);
            }

            return;
        }

        for (var blocks = pass.Radix; ++level < passes.Length; blocks *= passes[level].Radix)
        {
            Run(passes[level], new Source(work, work + T.Count, Element), work, blocks);
        }
    }

    private readonly struct Source(double* re, double* im, nint step)
    {
        public readonly double* Re = re;
        public readonly double* Im = im;
        public readonly nint Step = step;
    }

    private struct TwiddledLegs(Source source, double* work, Pass pass, double* twiddles) : ILegs<T>
    {
        private readonly nint step = source.Step;
        private readonly nint sourceStride = pass.Spacing * source.Step;
        private readonly nint workStride = pass.Spacing * Element;
        private readonly nint twiddleStep = 2 * (pass.Radix - 1);
        private double* re = source.Re;
        private double* im = source.Im;

        [MethodImpl(AggressiveInlining)]
        public readonly ComplexLanes<T> Load(int leg) =>
            new(T.Load(re + (leg * sourceStride)), T.Load(im + (leg * sourceStride)));

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(int leg, ComplexLanes<T> value) =>
            (leg == 0 ? value : value * ComplexLanes<T>.Broadcast(twiddles + (2 * (leg - 1)))).Store(
                work + (leg * workStride)
            );

        [MethodImpl(AggressiveInlining)]
        public void Advance()
        {
            re += step;
            im += step;
            work += Element;
            twiddles += twiddleStep;
        }
    }

    /// <summary>The last pass, whose twiddles are all 1.</summary>
    private struct AdjacentLegs(Source source, double* work, int radix) : ILegs<T>
    {
        private readonly nint step = source.Step;
        private readonly nint block = radix * Element;
        private double* re = source.Re;
        private double* im = source.Im;

        [MethodImpl(AggressiveInlining)]
        public readonly ComplexLanes<T> Load(int leg) => new(T.Load(re + (leg * step)), T.Load(im + (leg * step)));

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(int leg, ComplexLanes<T> value) => value.Store(work + (leg * Element));

        [MethodImpl(AggressiveInlining)]
        public void Advance()
        {
            re += block;
            im += block;
            work += block;
        }
    }

    private sealed class Pass
    {
        public Pass(int radix, int length)
        {
            Radix = radix;
            Spacing = length / radix;
            Twiddles = new double[2 * Spacing * (radix - 1)];
            var twiddleOf = T.TwiddlesOf(length);
            for (int butterfly = 0, next = 0; butterfly < Spacing; butterfly++)
            {
                for (var leg = 1; leg < radix; leg++)
                {
                    var twiddle = twiddleOf((long)butterfly * leg);
                    Twiddles[next++] = T.LaneOf(twiddle.Real);
                    Twiddles[next++] = T.LaneOf(twiddle.Imaginary);
                }
            }
        }

        public int Radix { get; }

        /// <summary>Elements from one leg of a butterfly to the next.</summary>
        public int Spacing { get; }

        public double[] Twiddles { get; }
    }
}
