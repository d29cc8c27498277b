using Lpsd.Timing;

namespace Lpsd.Formats.Hdf5;

/// <summary>
/// Reads chunks. The last one decoded is kept, so reading in order decodes each once, whatever its size.
/// </summary>
internal sealed class ChunkedStorage(Hdf5File file, ChunkIndex index, FilterPipeline filters)
{
    // A thread must have enough to inflate to pay for its start, and for a chunk that it shares with the next.
    private const int FewestElementsPerThread = 1 << 15;
    private const int FewestChunksPerThread = 8;

    /// <summary>
    /// Chunks of noise shrink alike, to a few per cent. The shortest run of zeros that counts as a gap fills an eighth
    /// of one of GWOSC's.
    /// </summary>
    private const double LeastShareOfTypicalSize = 0.92;

    private long decodedChunk = -1;
    private byte[] decoded = [];

    public long ThreadsWorth(long elements) =>
        filters.IsEmpty ? 1 : elements / Math.Max(FewestElementsPerThread, FewestChunksPerThread * index.ChunkLength);

    public ChunkedStorage ForAnotherThread() => new(file, index, filters.WithOwnBuffers());

    /// <summary>
    /// Whether the chunks within a range are all there, deflated, and about equally large. NaN and zeros shrink to
    /// almost nothing, so a chunk with a gap stands out. Inflating verifies a checksum, so damage cannot pass later.
    /// </summary>
    public bool LooksLikeNoise(SampleRange elements)
    {
        var sizes = new List<long>();
        for (
            var number = (elements.Start + index.ChunkLength - 1) / index.ChunkLength;
            number < elements.End / index.ChunkLength;
            number++
        )
        {
            sizes.Add(index.Find(number) is { } chunk && filters.Deflates(chunk) ? chunk.Size : 0);
        }

        sizes.Sort();
        var typical = sizes.ElementAtOrDefault(sizes.Count / 2);
        return typical > index.ChunkBytes / 2
            && sizes[0] >= LeastShareOfTypicalSize * typical
            && sizes[^1] <= typical / LeastShareOfTypicalSize;
    }

    /// <inheritdoc cref="Hdf5Dataset.Open"/>
    public Stream? Open(long position, long count, out long available)
    {
        var (number, within) = Math.DivRem(position, index.ChunkLength);
        available = Math.Min(count, index.ChunkLength - within);
        var (offset, size) = (within * index.ElementSize, available * index.ElementSize);
        if (index.Find(number) is not { } chunk)
        {
            return null;
        }

        if (filters.IsEmpty || chunk.SkippedFilters == Chunk.AllFilters)
        {
            return file.OpenData(chunk.Address + offset, size);
        }

        if (number != decodedChunk)
        {
            decodedChunk = -1;
            using var stored = file.OpenData(chunk.Address, chunk.Size);
            decoded = filters.Decode(stored, chunk, index.ChunkBytes);
            decodedChunk = number;
        }

        return new MemoryStream(decoded, (int)offset, (int)size, writable: false);
    }
}
