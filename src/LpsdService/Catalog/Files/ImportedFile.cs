using System.Security.Cryptography;
using Lpsd;
using Lpsd.Formats;
using Lpsd.Formats.Strain;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Catalog.Files;

/// <summary>A file that is read in place, and must still be what it was when it was imported.</summary>
internal sealed class ImportedFile(
    SourceFile imported,
    DateTime importedAt,
    ImportRoots roots,
    FileChecksums checksums,
    CancellationToken cancellation
)
{
    private readonly string path = imported.Name!;

    public static string Sha256Of(string path, CancellationToken cancellationToken = default)
    {
        using var stream = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0,
            FileOptions.SequentialScan
        );
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer)) > 0; cancellationToken.ThrowIfCancellationRequested())
        {
            hash.AppendData(buffer, 0, count);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>A file that was only touched, or restored from a backup, passes by its checksum.</summary>
    public void RequireUnchanged()
    {
        try
        {
            var stamp = FileStamp.Of(path);
            if (!roots.Allow(path))
            {
                throw new InputException(
                    $"The file {path} no longer lies within the import roots. "
                        + "Start the service with Lpsd__ImportRoots__0 set to a folder that holds it."
                );
            }

            if (stamp != imported.Stamp && !HasImportedContent(stamp))
            {
                throw Changed("has changed since it was imported");
            }
        }
        catch (Exception exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw roots.SeemsUnmounted(path, seenAt: importedAt)
                ? new StorageAwayException(
                    $"The file {path} is missing, and so is all around it. Check that its file system is mounted."
                )
                : new StorageAwayException(
                    Complaint("is missing or unreadable: it was moved, deleted or changed since it was imported")
                )
                {
                    LooksDeleted = true,
                };
        }
    }

    public SeriesReader Open(int threads = 1)
    {
        RequireUnchanged();
        var reader = SeriesFormats.Open(path, new StrainOptions { Channel = imported.Channel });
        reader.Threads = threads;
        return new WatchedReader(this, reader);
    }

    private bool HasImportedContent(string stamp) =>
        new FileInfo(path).Length == imported.Bytes && checksums.Sha256Of(path, stamp, cancellation) == imported.Sha256;

    private InputException Changed(string what) => new(Complaint(what));

    private string Complaint(string what) =>
        $"The file {path} {what}. Restore it, or import it again and use the new dataset.";

    /// <summary>Looks at the file after each read, since a job may spend hours on it.</summary>
    private sealed class WatchedReader(ImportedFile file, SeriesReader inner) : SeriesReader
    {
        public override string Format => inner.Format;

        public override int Read(long position, Span<double> destination)
        {
            try
            {
                return inner.Read(position, destination);
            }
            catch (InputException fault)
            {
                throw new InputException($"{file.path}: {fault.Message}", fault);
            }
            finally
            {
                // A change is also the better explanation of a read that failed.
                file.RequireUnchanged();
            }
        }

        public override SeriesTiming Timing() => inner.Timing();

        public override void Dispose() => inner.Dispose();
    }
}
