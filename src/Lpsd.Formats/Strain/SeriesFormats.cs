using Lpsd.Formats.Binary;
using Lpsd.Formats.Gwf;
using Lpsd.Formats.Hdf5;
using Lpsd.Formats.Npy;
using Lpsd.Formats.Text;

namespace Lpsd.Formats.Strain;

/// <summary>Recognises a strain file by its content.</summary>
internal static class SeriesFormats
{
    public static SeriesReader Open(string path, StrainOptions options)
    {
        options.Validate();
        var file = new BinaryFile(path);
        try
        {
            return Open(file, options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static SeriesReader Open(BinaryFile file, StrainOptions options)
    {
        if (file.Length == 0)
        {
            throw new NotStrainException("The file is empty.");
        }

        return file.HasAt(0, FrameFile.Signature) ? new FrameSeriesReader(file, options)
            : file.HasAt(0, NpySeriesReader.Signature) ? new NpySeriesReader(file)
            : Hdf5File.TryOpen(file) is { } hdf5 ? new Hdf5SeriesReader(file, hdf5, options)
            : new TextSeriesReader(file, options);
    }
}
