using Lpsd.Formats.Errors;
using Microsoft.Win32.SafeHandles;

namespace Lpsd.Formats.Binary;

/// <summary>
/// A file that is read by position. Every position and size is checked against its length before anything is allocated.
/// </summary>
internal sealed class BinaryFile : IDisposable
{
    /// <summary>
    /// Deflate packs at most 1032 bytes into one, so a larger claim is damage, and is refused before it costs time or
    /// memory.
    /// </summary>
    public const int MaxCompressionRatio = 1100;

    private readonly SafeFileHandle handle;

    public BinaryFile(string path)
    {
        handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Length = RandomAccess.GetLength(handle);
    }

    public long Length { get; }

    /// <summary>Sees every read, which must then come from one thread at a time.</summary>
    public SinglePass? Pass { get; set; }

    public void RequireRange(long position, long size)
    {
        if (position < 0 || size < 0 || position > Length || size > Length - position)
        {
            throw Damage.Truncated($"it has {Length} bytes, but refers to data beyond them");
        }
    }

    public bool HasAt(long position, ReadOnlySpan<byte> signature) =>
        position + signature.Length <= Length && signature.SequenceEqual(Read(position, signature.Length));

    public byte[] Read(long position, int size)
    {
        RequireRange(position, size);
        var bytes = new byte[size];
        Read(position, bytes);
        return bytes;
    }

    public void Read(long position, Span<byte> destination)
    {
        RequireRange(position, destination.Length);
        for (var done = 0; done < destination.Length; )
        {
            var read = RandomAccess.Read(handle, destination[done..], position + done);
            done += read > 0 ? read : throw Damage.Truncated("it shrank while it was read");
        }

        Pass?.Follow(position, destination);
    }

    public Stream OpenRange(long position, long size)
    {
        RequireRange(position, size);
        return new RangeStream(this, position, position + size);
    }

    public void Dispose() => handle.Dispose();

    private sealed class RangeStream(BinaryFile file, long position, long end) : ForwardStream
    {
        public override int Read(Span<byte> buffer)
        {
            var count = (int)Math.Min(buffer.Length, end - position);
            file.Read(position, buffer[..count]);
            position += count;
            return count;
        }
    }
}
