using System.Numerics;
using System.Runtime.CompilerServices;
using Lpsd.Numerics;

namespace Lpsd.Spectra.ZeroSuppression;

/// <summary>
/// The centres of a bin's sections in a decimated series, as exact fractions: (First + s·Step)/Denominator.
/// </summary>
internal readonly record struct SectionCentres(long First, long Step, long Denominator, long Count);

/// <summary>
/// Says at compile time whether there is a second series, so that a spectrum's inner loop holds no trace of one.
/// </summary>
internal interface ISeriesCount
{
    static abstract bool IsPair { get; }
}

internal readonly struct OneSeries : ISeriesCount
{
    public static bool IsPair => false;
}

internal readonly struct TwoSeries : ISeriesCount
{
    public static bool IsPair => true;
}

/// <summary>
/// One bin's window and phasor on the samples of a decimated series. Sections differ only in where their centre falls
/// between two samples, so each tap's weight is prepared once, as a polynomial in that fraction. Taps are taken in
/// pairs mirrored about the centre, which share the polynomial's even and odd parts and the phasor.
/// </summary>
internal sealed unsafe class SectionKernel<T>(WindowSeries window, int mostTaps) : IDisposable
    where T : unmanaged, ILanes<T>
{
    /// <summary>Terms of the even part, and of the odd part. Degree 9 follows the window to 1e-14.</summary>
    private const int Terms = WindowSeries.Chains;

    /// <summary>Registers for each register of pairs: the even terms, the odd terms, the cosine and the sine.</summary>
    private const int Row = (2 * Terms) + 2;

    /// <summary>
    /// Weights are exact at so many window steps, and a cubic joins them. Over <see cref="AnchoredShare"/> of the step,
    /// it is good to 1e-14 for β up to 100.
    /// </summary>
    private const int Anchors = 4;

    public const double AnchoredShare = 2e-4;

    /// <summary>The positive half of the Chebyshev nodes.</summary>
    private static readonly double[] Nodes =
    [
        .. Enumerable.Range(0, Terms).Select(node => Math.Cos(Math.PI * (node + 0.5) / (2 * Terms))),
    ];

    /// <summary>
    /// Element [term·Terms + node] takes values at the squared nodes to the coefficients of their polynomial.
    /// </summary>
    private static readonly double[] Interpolation = BuildInterpolation();

    private readonly AlignedBuffer rows = new(Row * mostTaps / 2);
    private readonly AlignedBuffer values = new(2 * Terms * T.Count);
    private readonly AlignedBuffer anchors = new(Anchors * Row * mostTaps / 2);
    private readonly double[] anchorSteps = new double[Anchors];
    private int pairs;

    /// <summary>Readies the weights for all bins whose window steps lie between two that are close.</summary>
    public void Anchor(int taps, double firstStep, double lastStep)
    {
        var row = anchors.Start;
        for (var anchor = 0; anchor < Anchors; anchor++)
        {
            anchorSteps[anchor] = double.Lerp(firstStep, lastStep, (1 - double.CosPi((anchor + 0.5) / Anchors)) / 2);
        }

        for (var pair = 0; pair < taps / 2; pair += T.Count)
        {
            for (var anchor = 0; anchor < Anchors; anchor++, row += Row * T.Count)
            {
                FitWeights(pair, anchorSteps[anchor], row);
            }
        }
    }

    /// <param name="isAnchored">Whether the window's step lies within those of the last <see cref="Anchor"/>.</param>
    /// <param name="windowStep">The window's time u from one sample to the next.</param>
    /// <param name="cyclesPerSample">The bin's frequency in the series.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(int taps, double windowStep, double cyclesPerSample, bool isAnchored)
    {
        pairs = taps / 2;
        var shares = stackalloc double[Anchors];
        for (var anchor = 0; isAnchored && anchor < Anchors; anchor++)
        {
            shares[anchor] = LagrangeShare(anchor, windowStep);
        }

        var (sin, cos) = double.SinCosPi(cyclesPerSample);
        var phasor = new Complex(cos, sin);
        var turn = phasor * phasor;
        var row = rows.Start;
        for (var pair = 0; pair < pairs; pair += T.Count, row += Row * T.Count)
        {
            for (var lane = 0; lane < T.Count; lane++, phasor *= turn)
            {
                row[(2 * Terms * T.Count) + lane] = phasor.Real;
                row[(((2 * Terms) + 1) * T.Count) + lane] = phasor.Imaginary;
            }

            if (isAnchored)
            {
                Blend(anchors.Start + (Anchors * (row - rows.Start)), shares, row);
            }
            else
            {
                FitWeights(pair, windowStep, row);
            }
        }
    }

    /// <summary>The sums over the sections. A series must extend half the taps beyond each centre.</summary>
    /// <param name="toSecond">How far a second series lies in memory beyond the first.</param>
    /// <remarks>
    /// Each coefficient lacks a phase that depends only on the bin and the section's place. Both series lack the same,
    /// so it cancels in conj(X)·Y as it does in |X|².
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SectionSums Sum<TCount>(double* re, double* im, nint toSecond, SectionCentres centres)
        where TCount : struct, ISeriesCount
    {
        var (index, remainder) = Math.DivRem(centres.First, centres.Denominator);
        var (wholeStep, partStep) = Math.DivRem(centres.Step, centres.Denominator);
        var scale = 2.0 / centres.Denominator;
        var firstRow = rows.Start;
        nint pairCount = pairs;
        var sums = default(SectionSums);
        for (var left = centres.Count; left > 0; left--)
        {
            // x runs from −1 to 1 as the centre moves from one sample to the next.
            var x = T.Create((remainder * scale) - 1);
            var square = x * x;
            var (sumRe, sumIm) = (T.Create(0), T.Create(0));
            var (secondRe, secondIm) = (T.Create(0), T.Create(0));
            var row = firstRow;
            for (nint pair = 0; pair < pairCount; pair += T.Count, row += Row * T.Count)
            {
                var (even, odd) = (Polynomial(row, square), Polynomial(row + (Terms * T.Count), square));
                var (earlyWeight, lateWeight) = (T.MultiplyAdd(odd, x, even), T.MultiplySubtractFrom(odd, x, even));
                var (early, late) = (index + 1 - pair - T.Count, index + 1 + pair);
                AddTaps(re, im, early, late, earlyWeight, lateWeight, row, ref sumRe, ref sumIm);
                if (TCount.IsPair)
                {
                    AddTaps(
                        re,
                        im,
                        early + toSecond,
                        late + toSecond,
                        earlyWeight,
                        lateWeight,
                        row,
                        ref secondRe,
                        ref secondIm
                    );
                }
            }

            var first = new Complex(sumRe.Sum(), sumIm.Sum());
            if (TCount.IsPair)
            {
                sums.Add(first, new Complex(secondRe.Sum(), secondIm.Sum()));
            }
            else
            {
                sums.Add(first);
            }

            // The carry is unpredictable, so it is taken without a branch.
            remainder += partStep - centres.Denominator;
            var noCarry = remainder >> 63;
            remainder += centres.Denominator & noCarry;
            index += wholeStep + 1 + noCarry;
        }

        return sums;
    }

    public void Dispose()
    {
        rows.Dispose();
        values.Dispose();
        anchors.Dispose();
    }

    /// <summary>Adds a register of mirrored pairs of taps to a coefficient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTaps(
        double* re,
        double* im,
        long early,
        long late,
        T earlyWeight,
        T lateWeight,
        double* row,
        ref T sumRe,
        ref T sumIm
    )
    {
        var (earlyRe, earlyIm) = (T.Reverse(T.Load(re + early)), T.Reverse(T.Load(im + early)));
        var (lateRe, lateIm) = (T.Load(re + late) * lateWeight, T.Load(im + late) * lateWeight);
        var (cos, sin) = (T.Load(row + (2 * Terms * T.Count)), T.Load(row + (((2 * Terms) + 1) * T.Count)));

        // With the weights in them, late·e^(−iθ) + early·e^(iθ) = cos θ·(late + early) − i·sin θ·(late − early).
        sumRe = T.MultiplyAdd(cos, T.MultiplyAdd(earlyRe, earlyWeight, lateRe), sumRe);
        sumIm = T.MultiplyAdd(cos, T.MultiplyAdd(earlyIm, earlyWeight, lateIm), sumIm);
        sumRe = T.MultiplyAdd(sin, T.MultiplySubtractFrom(earlyIm, earlyWeight, lateIm), sumRe);
        sumIm = T.MultiplySubtractFrom(sin, T.MultiplySubtractFrom(earlyRe, earlyWeight, lateRe), sumIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Polynomial(double* terms, T square)
    {
        var sum = T.MultiplyAdd(T.Load(terms + (4 * T.Count)), square, T.Load(terms + (3 * T.Count)));
        sum = T.MultiplyAdd(sum, square, T.Load(terms + (2 * T.Count)));
        sum = T.MultiplyAdd(sum, square, T.Load(terms + T.Count));
        return T.MultiplyAdd(sum, square, T.Load(terms));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Blend(double* anchorRows, double* shares, double* row)
    {
        var (a, b, c, d) = (T.Create(shares[0]), T.Create(shares[1]), T.Create(shares[2]), T.Create(shares[3]));
        for (nint term = 0; term < 2 * Terms * T.Count; term += T.Count)
        {
            var own = anchorRows + term;
            var early = T.MultiplyAdd(T.Load(own), a, T.Load(own + (Row * T.Count)) * b);
            var late = T.MultiplyAdd(T.Load(own + (2 * Row * T.Count)), c, T.Load(own + (3 * Row * T.Count)) * d);
            (early + late).Store(row + term);
        }
    }

    private double LagrangeShare(int anchor, double windowStep)
    {
        var (above, below) = (1.0, 1.0);
        for (var other = 0; other < Anchors; other++)
        {
            above *= other == anchor ? 1 : windowStep - anchorSteps[other];
            below *= other == anchor ? 1 : anchorSteps[anchor] - anchorSteps[other];
        }

        return above / below;
    }

    private static double[] BuildInterpolation()
    {
        var matrix = new double[Terms * Terms];
        for (var node = 0; node < Terms; node++)
        {
            var own = Nodes[node] * Nodes[node];
            var lagrange = Nodes
                .Where((_, other) => other != node)
                .Select(x => x * x)
                .Aggregate(new MathNet.Numerics.Polynomial(1.0), (product, root) =>
                    product * new MathNet.Numerics.Polynomial(-root / (own - root), 1 / (own - root))
                );
            for (var term = 0; term < Terms; term++)
            {
                matrix[(term * Terms) + node] = lagrange.Coefficients[term];
            }
        }

        return matrix;
    }

    /// <summary>
    /// For a register of pairs, interpolates w at their distance + x/2 from the centre, for x from −1 to 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitWeights(int firstPair, double step, double* row)
    {
        for (var lane = 0; lane < T.Count; lane++)
        {
            row[lane] = firstPair + lane + 0.5;
        }

        var (distance, windowStep) = (T.Load(row), T.Create(step));
        var farther = values.Start;
        var nearer = farther + (Terms * T.Count);

        // Three steps work in place: the times at ±node, the window at those times, and its even and odd parts.
        var evenParts = farther;
        var oddParts = nearer;
        var nodes = Nodes;
        for (var node = 0; node < Terms; node++)
        {
            var shift = T.Create(nodes[node] / 2);
            ((distance + shift) * windowStep).Store(farther + (node * T.Count));
            ((distance - shift) * windowStep).Store(nearer + (node * T.Count));
        }

        window.Evaluate<T>(farther, 2 * Terms * T.Count);
        for (var node = 0; node < Terms; node++)
        {
            var (far, near) = (T.Load(farther + (node * T.Count)), T.Load(nearer + (node * T.Count)));
            ((far + near) * T.Create(0.5)).Store(evenParts + (node * T.Count));
            ((far - near) * T.Create(0.5 / nodes[node])).Store(oddParts + (node * T.Count));
        }

        var interpolation = Interpolation;
        for (var term = 0; term < Terms; term++)
        {
            var (even, odd) = (T.Create(0), T.Create(0));
            for (var node = 0; node < Terms; node++)
            {
                var factor = T.Create(interpolation[(term * Terms) + node]);
                even = T.MultiplyAdd(T.Load(evenParts + (node * T.Count)), factor, even);
                odd = T.MultiplyAdd(T.Load(oddParts + (node * T.Count)), factor, odd);
            }

            even.Store(row + (term * T.Count));
            odd.Store(row + ((Terms + term) * T.Count));
        }
    }
}
