namespace Lpsd.Timing;

/// <summary>Some of a source's samples, as a source of their own.</summary>
internal sealed class SampleExcerpt(ISampleSource source, SampleRange range) : ISampleSource
{
    public double SampleRate => source.SampleRate;

    public long Length => range.Length;

    public void Read(long position, Span<double> destination) => source.Read(range.Start + position, destination);
}
