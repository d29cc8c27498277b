using Lpsd;
using Lpsd.Formats;
using Lpsd.Formats.Strain;
using LpsdService.Records;

namespace LpsdService.Catalog.Archive;

/// <summary>
/// Reads a file of the archive, which lists no checksums. So the file must be what its listing says, and each chunk
/// must pass its own checksums before a sample of it is used. A file that fails is downloaded once more.
/// </summary>
internal sealed class ArchivedReader(
    ArchiveCache cache,
    Dataset dataset,
    SourceFile file,
    CancellationToken cancellation
) : SeriesReader
{
    private const int MostCopies = 2;

    private SeriesReader? inner;
    private DateTime? copy;
    private int damagedCopies;

    public override string Format => file.Format;

    public override int Read(long position, Span<double> destination)
    {
        while (true)
        {
            var isOpening = false;
            SeriesReader Open(string path)
            {
                (isOpening, copy) = (true, File.GetLastWriteTimeUtc(path));
                inner = SeriesFormats.Open(path, new StrainOptions());
                inner.Threads = Threads;
                RequireAsListed(inner);
                return inner;
            }

            try
            {
                return (inner ?? cache.Open(file, dataset.SampleRate, Open, copy, cancellation)).Read(
                    position,
                    destination
                );
            }
            catch (InputException fault) when (isOpening || inner is not null)
            {
                Dispose();
                if (++damagedCopies == MostCopies)
                {
                    cache.Discard(file, copy!.Value, cancellation);
                    throw new InputException(
                        $"The archive's file {file.Name} is damaged or not as listed, in {MostCopies} downloads: "
                            + $"{fault.Message} Post the job again once the archive has mended it, or with {file.Span} "
                            + "in the detector's vetoes. Finished work is kept.",
                        fault
                    );
                }
            }
        }
    }

    public override SeriesTiming Timing() => SeriesTiming.Of(dataset.SampleRate, file.Span!.Value.Start);

    public override void Dispose()
    {
        inner?.Dispose();
        inner = null;
    }

    private void RequireAsListed(SeriesReader reader)
    {
        InputException.Require(reader.Format == file.Format, "It is no HDF5 file.");
        StrainUnits.Require(reader);
        var (found, span) = (
            SeriesIdentity.Of(reader, Path.GetFileName(file.Name), new StrainOptions()),
            file.Span!.Value
        );
        InputException.Require(
            (found.Detector, found.SampleRate, found.Marks[0].Start)
                == (dataset.Detector, dataset.SampleRate, span.Start)
                && reader.DeclaredLength == span.Start.FirstSampleFrom(span.End, dataset.SampleRate),
            $"It holds {reader.DeclaredLength} samples of {found.Detector} at {found.SampleRate} Hz "
                + $"from GPS {found.Marks[0].Start}."
        );
    }
}
