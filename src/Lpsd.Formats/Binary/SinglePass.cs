namespace Lpsd.Formats.Binary;

/// <summary>Is given the bytes of a file, each once and in order.</summary>
internal delegate void ByteSink(ReadOnlySpan<byte> bytes);

/// <summary>
/// Lets checksums see a whole file without a reading of their own. They get the bytes that are read for the samples,
/// and only what those reads skip is read for them.
/// </summary>
internal sealed class SinglePass : IDisposable
{
    /// <summary>Large enough that reads cost little, and small enough to stay in the cache for a second sink.</summary>
    private const int BufferBytes = 1 << 18;

    private readonly BinaryFile file;
    private readonly ByteSink? sinks;
    private readonly CancellationToken cancellation;
    private byte[]? buffer;
    private long passed;

    public SinglePass(BinaryFile file, ByteSink? sinks, CancellationToken cancellation)
    {
        (this.file, this.sinks, this.cancellation) = (file, sinks, cancellation);
        file.Pass = sinks is null ? null : this;
    }

    public void Follow(long position, ReadOnlySpan<byte> bytes)
    {
        // A sink may look things up in the file, and those reads are no part of the pass.
        file.Pass = null;
        for (buffer ??= new byte[Math.Min(file.Length, BufferBytes)]; passed < position; )
        {
            cancellation.ThrowIfCancellationRequested();
            var skipped = buffer.AsSpan(0, (int)Math.Min(buffer.Length, position - passed));
            file.Read(passed, skipped);
            Deliver(skipped);
        }

        Deliver(bytes[(int)Math.Min(bytes.Length, passed - position)..]);
        file.Pass = this;
    }

    /// <summary>Passes on the rest of the file, unless a sink has refused it already.</summary>
    public void Finish() => file.Pass?.Follow(file.Length, []);

    public void Dispose() => file.Pass = null;

    private void Deliver(ReadOnlySpan<byte> bytes)
    {
        passed += bytes.Length;
        sinks!(bytes);
    }
}
