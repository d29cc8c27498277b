namespace Lpsd.Tests.Matched;

/// <summary>One source up to a sample, and another from there on.</summary>
internal sealed class Spliced(ISampleSource early, ISampleSource late, long change) : ISampleSource
{
    public double SampleRate => early.SampleRate;

    public long Length => early.Length;

    public void Read(long position, Span<double> destination)
    {
        var before = (int)Math.Clamp(change - position, 0, destination.Length);
        if (before > 0)
        {
            early.Read(position, destination[..before]);
        }

        if (before < destination.Length)
        {
            late.Read(position + before, destination[before..]);
        }
    }
}
