using System.Numerics.Tensors;

namespace Lpsd.Simulation;

/// <summary>
/// Seeded noise and signals, made as they are read, so that a segment of any length needs no disk.
/// Each sample depends only on its position, never on the order of reads or the number of threads.
/// </summary>
internal sealed class SimulatedStrain : ISampleSource
{
    private const int MostThreads = 8;

    /// <summary>Each thread makes about this many samples at a time, which outweighs the cost of starting it.</summary>
    private const int SamplesPerThread = 1 << 20;

    private readonly ColouredNoise noise;
    private readonly SignalWave[] signals;
    private readonly GlitchWave[] glitches;
    private readonly ComputeContext context;

    /// <summary>The finished blocks, and then one that the next batch completes.</summary>
    private readonly double[] batch;
    private readonly double[][] leadIns;
    private readonly double[][] workspaces;
    private readonly int blocksPerBatch;
    private long firstBlock = -1;

    public SimulatedStrain(SimulatedSegment segment, NoiseSpectrum spectrum, int? threads = null)
        : this(new Sources(segment, spectrum), threads) { }

    public SimulatedStrain(Sources sources, int? threads = null)
    {
        (SampleRate, Length) = (sources.Segment.SampleRate, sources.Segment.Samples);
        (noise, signals, glitches) = (sources.Noise, sources.Signals, sources.Glitches);
        context = new ComputeContext { Threads = Math.Clamp(threads ?? Environment.ProcessorCount, 1, MostThreads) };
        var blocksPerThread = context.Threads == 1 ? 1 : SamplesPerThread / noise.BlockLength;
        blocksPerBatch = (int)Math.Min(context.Threads * blocksPerThread, (Length / noise.BlockLength) + 1);
        batch = new double[(blocksPerBatch + 1) * noise.BlockLength];
        leadIns = [.. Enumerable.Range(0, blocksPerBatch + 1).Select(_ => new double[noise.BlockLength / 2])];
        workspaces = [.. Enumerable.Range(0, context.Threads).Select(_ => new double[noise.WorkLength])];
    }

    public double SampleRate { get; }

    public long Length { get; }

    public static IEnumerable<GlitchWave> GlitchesOf(SimulatedSegment segment, NoiseSpectrum spectrum)
    {
        var random = RandomOf(segment).Branch("glitches").Branch(segment.Detector);
        return (segment.Glitches ?? []).Select(
            (train, index) => new GlitchWave(train, spectrum, segment.SampleRate, random.Branch(index))
        );
    }

    /// <summary>
    /// The factor by which the drift scales the noise's amplitude, at a time from the segment's start.
    /// </summary>
    public static double DriftAt(SimulatedSegment segment, double time, double frequency) =>
        segment.Drift?.FactorAt(ColouredNoise.FirstTurnOf(NoiseRandomOf(segment)), time, frequency) ?? 1;

    /// <summary>Throws <see cref="InputException"/> if the segment cannot be simulated.</summary>
    public static void Validate(SimulatedSegment segment)
    {
        if (segment.Generator != SimulatedSegment.CurrentGenerator)
        {
            throw new InputException(
                $"These data were simulated by generator {segment.Generator}, which this version does not have. "
                    + "Upgrade, or simulate them again."
            );
        }

        if (!(segment.SampleRate > 0 && double.IsFinite(segment.SampleRate) && segment.Samples > 0))
        {
            throw new InputException(
                $"A simulation at {segment.SampleRate} Hz with {segment.Samples} samples is empty. "
                    + "Give a positive sample rate and duration."
            );
        }

        // The noise's amplitude is set once for each block.
        var shortestPeriod = 8 * ColouredNoise.BlockLengthAt(segment.SampleRate) / segment.SampleRate;
        InputException.Require(
            segment.Drift is not { } drift || (drift.Amplitude is >= 0 and <= 0.9 && drift.Period >= shortestPeriod),
            "The drift cannot be simulated. "
                + $"Give an amplitude from 0 to 0.9, and a period of at least {shortestPeriod:G4} s."
        );

        foreach (var signal in segment.Signals)
        {
            if (!(signal.Frequency > 0 && signal.Frequency < segment.SampleRate / 2))
            {
                throw new InputException(
                    $"An injection at {signal.Frequency} Hz cannot be sampled at {segment.SampleRate} Hz. "
                        + $"Give a frequency between 0 and the Nyquist frequency, {segment.SampleRate / 2} Hz."
                );
            }

            if (!(signal.Amplitude >= 0 && double.IsFinite(signal.Amplitude)))
            {
                throw new InputException(
                    $"The injection at {signal.Frequency} Hz has the amplitude {signal.Amplitude}. "
                        + "Give a coupling of 0 or more."
                );
            }
        }
    }

    public void Read(long position, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(position);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(position + destination.Length, Length);
        while (!destination.IsEmpty)
        {
            var block = position / noise.BlockLength;
            if (firstBlock < 0 || block < firstBlock || block >= firstBlock + blocksPerBatch)
            {
                MakeBatch(block);
            }

            var ready = batch.AsSpan((int)(position - (firstBlock * noise.BlockLength))..^noise.BlockLength);
            var count = Math.Min(ready.Length, destination.Length);
            ready[..count].CopyTo(destination);
            destination = destination[count..];
            position += count;
        }
    }

    private static RandomStream RandomOf(SimulatedSegment segment) =>
        new RandomStream(0).Branch(segment.Seed).Branch(segment.Index);

    private static RandomStream NoiseRandomOf(SimulatedSegment segment) =>
        RandomOf(segment).Branch("noise").Branch(segment.Detector);

    private Span<double> Block(int index) => batch.AsSpan(index * noise.BlockLength, noise.BlockLength);

    private void MakeBatch(long block)
    {
        // In a sequential read, the batch before has already begun this one's first block.
        var reused = firstBlock >= 0 && block == firstBlock + blocksPerBatch ? 1 : 0;
        if (reused == 1)
        {
            Block(blocksPerBatch).CopyTo(Block(0));
        }

        firstBlock = block;
        var nextWorkspace = -1;
        context.For(
            blocksPerBatch + 1 - reused,
            () => workspaces[Interlocked.Increment(ref nextWorkspace)],
            (index, work) =>
                noise.DrawPair(block + index + reused, leadIns[index + reused], Block(index + reused), work)
        );
        context.For(blocksPerBatch, index =>
        {
            var secondHalf = Block(index)[(noise.BlockLength / 2)..];
            TensorPrimitives.Add(secondHalf, leadIns[index + 1], secondHalf);
            foreach (var signal in signals)
            {
                signal.AddTo((block + index) * noise.BlockLength, Block(index));
            }

            foreach (var train in glitches)
            {
                train.AddTo((block + index) * noise.BlockLength, Block(index));
            }
        });
    }

    /// <summary>
    /// What the samples of a segment are made from. The field of a year takes seconds to draw, so readers of its parts
    /// share this, on any thread.
    /// </summary>
    internal sealed class Sources
    {
        public Sources(SimulatedSegment segment, NoiseSpectrum spectrum)
        {
            Validate(segment);
            Segment = segment;
            Noise = new ColouredNoise(spectrum, segment.SampleRate, NoiseRandomOf(segment), segment.Drift);
            Glitches = [.. GlitchesOf(segment, spectrum)];
            var random = RandomOf(segment).Branch("signal");
            Signals =
            [
                .. segment.Signals.Select(signal => new SignalWave(
                    signal,
                    segment,
                    random.Branch(BitConverter.DoubleToInt64Bits(signal.Frequency))
                )),
            ];
        }

        public SimulatedSegment Segment { get; }

        public ColouredNoise Noise { get; }

        public SignalWave[] Signals { get; }

        public GlitchWave[] Glitches { get; }
    }
}
