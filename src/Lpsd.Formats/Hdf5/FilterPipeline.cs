using Lpsd.Formats.Binary;
using Lpsd.Formats.Errors;

namespace Lpsd.Formats.Hdf5;

/// <summary>
/// Undoes the filters of a chunk, between two buffers that serve all chunks. No filter can write beyond the chunk's
/// size.
/// </summary>
internal sealed class FilterPipeline
{
    /// <summary>4096 s at 16384 Hz in one chunk.</summary>
    public const int MaxChunkBytes = 512 << 20;

    // Checksums and headers add a little to a chunk, and so does compressing noise: a share, and some bytes.
    private const int BytesPerAddedByte = 64;
    private const int AddedBytes = 256;

    /// <summary>
    /// Scale-offset stores a constant chunk in a few bytes, so a chunk up to this size may have any ratio.
    /// </summary>
    private const int BytesOfAnyRatio = 4 << 20;

    private readonly List<Filter> filters;
    private byte[] input = [];
    private byte[] output = [];

    /// <param name="message">The dataset's filter pipeline message, if it has one.</param>
    public FilterPipeline(ByteCursor? message) => filters = message is null ? [] : Filter.ReadAll(message);

    private FilterPipeline(List<Filter> filters) => this.filters = filters;

    public bool IsEmpty => filters.Count == 0;

    public FilterPipeline WithOwnBuffers() => new(filters);

    public bool Deflates(Chunk chunk) =>
        chunk.SkippedFilters == Chunk.NoFilters && filters.Exists(filter => filter.Id == FilterId.Deflate);

    /// <returns>A buffer that starts with the chunk's elements, and is valid until the next call.</returns>
    public byte[] Decode(Stream stored, Chunk chunk, long chunkBytes)
    {
        if (chunkBytes > MaxChunkBytes)
        {
            throw new InputException(
                $"A compressed HDF5 chunk has {chunkBytes >> 20} MiB, and the limit is {MaxChunkBytes >> 20} MiB. "
                    + "Store the data in smaller chunks."
            );
        }

        var capacity = chunkBytes + (chunkBytes / BytesPerAddedByte) + AddedBytes;
        var mostDecodedBytes = Math.Max(BytesOfAnyRatio, chunk.Size * BinaryFile.MaxCompressionRatio);
        Damage.Require(
            chunk.Size <= capacity && chunkBytes <= mostDecodedBytes,
            "an HDF5 chunk has an impossible size"
        );
        if (input.Length == 0)
        {
            (input, output) = (new byte[capacity], new byte[capacity]);
        }

        var size = (int)chunk.Size;
        stored.ReadExactly(input, 0, size);
        for (var index = filters.Count - 1; index >= 0; index--)
        {
            var (id, parameters) = filters[index];
            if ((chunk.SkippedFilters & (1L << index)) != 0)
            {
                continue;
            }

            if (id == FilterId.Fletcher32)
            {
                size = Fletcher32Filter.Verify(input.AsSpan(0, size));
                continue;
            }

            size = id switch
            {
                FilterId.Deflate => Inflate(size),
                FilterId.Shuffle => ShuffleFilter.Decode(input.AsSpan(0, size), output, parameters.FirstOrDefault()),
                FilterId.ScaleOffset => ScaleOffsetFilter.Decode(input.AsMemory(0, size), output, parameters),
                _ => LzfFilter.Decode(input.AsSpan(0, size), output),
            };
            (input, output) = (output, input);
        }

        Damage.Require(size == chunkBytes, "an HDF5 chunk does not have its declared size");
        return input;
    }

    private int Inflate(int size)
    {
        using var inflated = InflatingStream.OfZlib(new MemoryStream(input, 0, size));
        return inflated.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
    }
}
