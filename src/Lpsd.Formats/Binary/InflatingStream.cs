using System.IO.Compression;

namespace Lpsd.Formats.Binary;

/// <summary>Decompresses gzip or zlib data, and fails on data that end early, which .NET's own streams pass off as complete.</summary>
internal sealed class InflatingStream : ForwardStream
{
    private readonly Stream inflater;

    private InflatingStream(Stream inflater) => this.inflater = inflater;

    public static ReadOnlySpan<byte> GzipSignature => [0x1f, 0x8b, 8];

    public static InflatingStream OfGzip(Stream compressed) => new(new GZipStream(new GuardedInput(compressed), CompressionMode.Decompress));

    public static InflatingStream OfZlib(Stream compressed) => new(new ZLibStream(new GuardedInput(compressed), CompressionMode.Decompress));

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return inflater.Read(buffer);
        }
        catch (Exception exception) when (exception is InvalidDataException || exception.GetType().Name == "ZLibException")
        {
            throw Damage.Found("its compressed data are truncated, or fail their checksum");
        }
    }

    protected override void Dispose(bool disposing)
    {
        inflater.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// Adds one stray byte to the input. An inflater that has reached the end of its data stops at that byte;
    /// one that asks for still more was cut short.
    /// </summary>
    private sealed class GuardedInput(Stream input) : ForwardStream
    {
        private bool isExhausted;

        public override int Read(Span<byte> buffer)
        {
            if (isExhausted)
            {
                throw Damage.Truncated("its compressed data end early");
            }

            var read = input.Read(buffer);
            if (read > 0)
            {
                return read;
            }

            isExhausted = true;
            buffer[0] = 0xff;
            return 1;
        }
    }
}
