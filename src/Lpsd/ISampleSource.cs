namespace Lpsd;

/// <summary>An evenly sampled series without gaps, which may be far larger than memory.</summary>
public interface ISampleSource
{
    /// <summary>Samples per second.</summary>
    double SampleRate { get; }

    long Length { get; }

    /// <summary>
    /// Fills <paramref name="destination"/> with the samples from <paramref name="position"/> on.
    /// The spectrum calls this from one thread at a time, and mostly in rising order of position.
    /// </summary>
    void Read(long position, Span<double> destination);
}
