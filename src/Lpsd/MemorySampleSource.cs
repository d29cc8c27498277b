namespace Lpsd;

/// <summary>Samples that are already in memory.</summary>
public sealed class MemorySampleSource(ReadOnlyMemory<double> samples, double sampleRate) : ISampleSource
{
    public double SampleRate => sampleRate;

    public long Length => samples.Length;

    public void Read(long position, Span<double> destination) =>
        samples.Span.Slice(checked((int)position), destination.Length).CopyTo(destination);
}
