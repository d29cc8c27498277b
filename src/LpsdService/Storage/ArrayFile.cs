using System.Runtime.InteropServices;

namespace LpsdService.Storage;

/// <summary>
/// Numbered records, each the raw bytes of some arrays of numbers whose sizes the reader knows. The file holds
/// "LPSDARRS", the format's version and the count of records as 32-bit integers, then for each record its number and
/// its length as 64-bit integers, and then the records one after another, all little-endian.
/// </summary>
internal static class ArrayFile
{
    private const int Version = 1;
    private const int PreambleBytes = 16;

    private static ReadOnlySpan<byte> Magic => "LPSDARRS"u8;

    /// <param name="arraysOf">Asked for one record at a time, so that they need not all be in memory.</param>
    public static void Write(Stream stream, IReadOnlyList<int> numbers, Func<int, IEnumerable<Array>> arraysOf)
    {
        var entries = new Entry[numbers.Count];
        stream.Write(Magic);
        stream.Write(MemoryMarshal.AsBytes<int>([Version, entries.Length]));
        stream.Write(MemoryMarshal.AsBytes(entries.AsSpan()));
        foreach (var (place, number) in numbers.Index())
        {
            var start = stream.Position;
            foreach (var array in arraysOf(number))
            {
                stream.Write(BytesOf(array));
            }

            entries[place] = new Entry(number, stream.Position - start);
        }

        stream.Position = PreambleBytes;
        stream.Write(MemoryMarshal.AsBytes(entries.AsSpan()));
    }

    /// <summary>Fills the arrays, which must be exactly as long as the record.</summary>
    public static void Read(string path, int number, IEnumerable<Array> arrays)
    {
        void Require(bool holds, string fault)
        {
            if (!holds)
            {
                throw new InvalidDataException($"The stored file {Path.GetFileName(path)} {fault}.");
            }
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Require(stream.Length >= PreambleBytes, "is cut short");
        Span<byte> preamble = stackalloc byte[PreambleBytes];
        stream.ReadExactly(preamble);
        var (version, count) = (MemoryMarshal.Read<int>(preamble[8..]), MemoryMarshal.Read<int>(preamble[12..]));
        Require(
            preamble.StartsWith(Magic) && count >= 0 && count <= (stream.Length - PreambleBytes) / Entry.Size,
            "is damaged"
        );
        Require(version == Version, "was written by another version of the service");

        var entries = new Entry[count];
        stream.ReadExactly(MemoryMarshal.AsBytes(entries.AsSpan()));
        Require(stream.Length == stream.Position + entries.Sum(entry => entry.Bytes), "has the wrong length");
        var (place, targets) = (Array.FindIndex(entries, entry => entry.Number == number), arrays.ToList());
        Require(
            place >= 0 && entries[place].Bytes == targets.Sum(array => (long)Buffer.ByteLength(array)),
            "does not hold what its job's plan says"
        );
        stream.Position += entries.Take(place).Sum(entry => entry.Bytes);
        targets.ForEach(array => stream.ReadExactly(BytesOf(array)));
    }

    private static Span<byte> BytesOf(Array array) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(array), Buffer.ByteLength(array));

    private readonly record struct Entry(long Number, long Bytes)
    {
        public const int Size = 2 * sizeof(long);
    }
}
