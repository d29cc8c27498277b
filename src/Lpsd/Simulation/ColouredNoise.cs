using System.Numerics;
using System.Numerics.Tensors;
using Lpsd.Numerics.Fourier;

namespace Lpsd.Simulation;

/// <summary>
/// Gaussian noise of any length. Independent blocks are drawn in the frequency domain, tapered by a sine, and added
/// with half overlap. The tapers' squares sum to one, so the noise is stationary. One complex transform yields two
/// blocks.
/// </summary>
internal sealed class ColouredNoise
{
    /// <summary>Blocks last at least this long, to resolve the quarter-hertz steps of published noise curves.</summary>
    private const double BlockSeconds = 16;

    // Bounds on a block's samples. Like every constant of the simulation, they are part of generator 1.
    private const int ShortestBlock = 1 << 14;
    private const int LongestBlock = 1 << 20;

    private readonly RandomStream random;
    private readonly SpanFft fft;
    private readonly double[] amplitudes;
    private readonly double[] taper;
    private readonly Swing? swing;

    public ColouredNoise(NoiseSpectrum spectrum, double sampleRate, RandomStream random, NoiseDrift? drift = null)
    {
        this.random = random;
        BlockLength = BlockLengthAt(sampleRate);
        swing = drift is null ? null : new Swing(drift, sampleRate, BlockLength, FirstTurnOf(random));
        fft = new SpanFft(BlockLength);
        amplitudes = new double[BlockLength];
        taper = new double[BlockLength];
        var spacing = sampleRate / BlockLength;
        for (var k = 0; k <= BlockLength / 2; k++)
        {
            // The variance ASD²·spacing is shared between the frequencies k and −k.
            var amplitude = spectrum.Asd(k * spacing) * Math.Sqrt(spacing / 2);
            amplitudes[k] = amplitudes[(BlockLength - k) % BlockLength] = amplitude;
        }

        for (var n = 0; n < BlockLength / 2; n++)
        {
            taper[n] = taper[^(n + 1)] = double.SinPi((n + 0.5) / BlockLength);
        }
    }

    public int BlockLength { get; }

    /// <summary>Doubles of working memory that <see cref="DrawPair"/> needs.</summary>
    public int WorkLength => 4 * BlockLength;

    /// <summary>The drift's phase at the first sample, in turns.</summary>
    public static double FirstTurnOf(RandomStream random) => random.Branch("drift").Uniform(0);

    public static int BlockLengthAt(double sampleRate) =>
        (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(BlockSeconds * sampleRate, ShortestBlock, LongestBlock));

    /// <summary>
    /// Draws the two blocks that start half a block before, and at, sample pair·BlockLength.
    /// </summary>
    /// <param name="before">Receives their share of the half block before that sample.</param>
    /// <param name="from">
    /// Receives their share of the block from that sample on, whose second half the next pair completes.
    /// </param>
    public void DrawPair(long pair, Span<double> before, Span<double> from, Span<double> work)
    {
        var half = BlockLength / 2;
        var earlier = work[..BlockLength];
        var later = work.Slice(BlockLength, BlockLength);
        random.FillNormalPairs(pair * BlockLength, earlier, later);
        TensorPrimitives.Multiply(earlier, amplitudes, earlier);
        TensorPrimitives.Multiply(later, amplitudes, later);
        swing?.Apply(pair, earlier, later);
        fft.Backward(earlier, later, work[(2 * BlockLength)..]);
        TensorPrimitives.Multiply(earlier, taper, earlier);
        TensorPrimitives.Multiply(later, taper, from);
        earlier[..half].CopyTo(before);
        TensorPrimitives.Add(from[..half], earlier[half..], from[..half]);
    }

    /// <summary>Scales a pair of blocks by 1 + a·sin(θ + φ), where θ turns with time and φ with frequency.</summary>
    private sealed class Swing(NoiseDrift drift, double sampleRate, int blockLength, double firstTurn)
    {
        private readonly (double Sin, double Cos)[] phases =
        [
            .. Enumerable
                .Range(0, blockLength)
                .Select(k => Math.SinCos(NoiseDrift.PhaseAt(Math.Min(k, blockLength - k) * sampleRate / blockLength))),
        ];

        public void Apply(long pair, Span<double> re, Span<double> im)
        {
            // The pair's two blocks are centred 0 and half a block after its position.
            var time = (pair + 0.25) * blockLength / sampleRate;
            var (sin, cos) = double.SinCosPi(2 * (firstTurn + (time / drift.Period)));
            for (var k = 0; k < blockLength; k++)
            {
                var factor = 1 + (drift.Amplitude * ((sin * phases[k].Cos) + (cos * phases[k].Sin)));
                (re[k], im[k]) = (re[k] * factor, im[k] * factor);
            }
        }
    }
}
