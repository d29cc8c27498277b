using Lpsd.Formats.Errors;

namespace Lpsd.Formats.Gwf;

/// <summary>
/// From version 8 on, every structure ends in its own checksum, chkSum. The last, FrEndOfFile, ends in three:
/// chkSumFrHeader for the file's header, its own chkSum, and chkSumFile for all bytes before that field.
/// </summary>
internal sealed class FrameChecksums(FrameFile frames)
{
    public const int Size = sizeof(uint);

    /// <summary>
    /// Stands for the POSIX CRC, in the file's header and in a structure's chkType. 0 stands for none.
    /// </summary>
    public const int CrcScheme = 1;

    private const int TrailerSize = 3 * Size;
    private const long NotComputed = 0;

    private IEnumerator<Part>? parts;
    private bool hasPart;
    private long position;

    /// <summary>
    /// Takes the file's next bytes. It verifies the checksum of every structure, of the header and of the whole file,
    /// where the file has them, as soon as it has seen what they cover.
    /// </summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (parts is null)
        {
            parts = (frames.HasStructureChecksums ? VerifyStructures() : VerifyOldFile()).GetEnumerator();
            hasPart = parts.MoveNext();
        }

        while (hasPart && position + bytes.Length >= parts.Current.End)
        {
            var count = (int)Math.Max(0, parts.Current.End - position);
            Feed(bytes[..count]);
            bytes = bytes[count..];
            hasPart = parts.MoveNext();
        }

        if (hasPart)
        {
            Feed(bytes);
        }
    }

    private void Feed(ReadOnlySpan<byte> bytes)
    {
        position += bytes.Length;
        foreach (var checksum in parts!.Current.Checksums)
        {
            checksum.Append(bytes);
        }
    }

    /// <summary>
    /// Before version 8, FrEndOfFile ends in chkType, chkSum and seekTOC. Its checksum is of the whole file, with zeros
    /// in its own place, and so covers those of the frames.
    /// </summary>
    private IEnumerable<Part> VerifyOldFile()
    {
        const int SeekTocSize = sizeof(ulong);
        var checksumPosition = frames.File.Length - SeekTocSize - Size;
        var trailer = frames.Read(checksumPosition - Size, 2 * Size);
        var (scheme, stored) = (trailer.UInt32(), trailer.UInt32());
        if (scheme != CrcScheme || stored == NotComputed)
        {
            yield break;
        }

        var whole = new PosixCrc();
        yield return new Part(checksumPosition, [whole]);
        whole.Append(new byte[Size]).Append(frames.File.Read(checksumPosition + Size, SeekTocSize));
        Damage.Require(whole.Value == stored, "it fails its checksum");
    }

    private IEnumerable<Part> VerifyStructures()
    {
        var (fileHeader, whole) = (new PosixCrc(), new PosixCrc());
        yield return new Part(FrameFile.HeaderSize, [fileHeader, whole]);
        foreach (var header in frames.Headers())
        {
            var isLast = header.End == frames.File.Length;
            var checksumPosition = header.End - (isLast ? 2 * Size : Size);
            var own = new PosixCrc();
            yield return new Part(checksumPosition, [own, whole]);
            yield return new Part(checksumPosition + Size, [whole]);
            if (header.HasChecksum && own.Value != frames.Read(checksumPosition, Size).UInt32())
            {
                throw Damage.Found($"the frame structure at byte {header.Position} fails its checksum");
            }
        }

        var trailer = frames.Read(frames.File.Length - TrailerSize, TrailerSize);
        var ofHeader = trailer.UInt32();
        trailer.Skip(Size); // chkSum, which was verified above
        var ofFile = trailer.UInt32();

        bool Matches(long stored, PosixCrc computed) =>
            !frames.HasFileChecksum || stored == NotComputed || stored == computed.Value;

        Damage.Require(Matches(ofHeader, fileHeader), "its frame header fails its checksum");
        Damage.Require(Matches(ofFile, whole), "it fails its checksum");
    }

    /// <summary>
    /// The bytes up to <paramref name="End"/>, and the checksums that they enter. A verification yields each part, and
    /// goes on once it has been fed.
    /// </summary>
    private sealed record Part(long End, PosixCrc[] Checksums);
}
