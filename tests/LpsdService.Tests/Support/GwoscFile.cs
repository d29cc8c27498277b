using Lpsd.Simulation;
using PureHDF;
using PureHDF.Filters;

namespace LpsdService.Tests;

/// <summary>Strain as GWOSC stores it: gzipped in small chunks with Fletcher32, beside a mask of each second.</summary>
internal sealed record GwoscFile(string Detector, long Start, int Rate, double[] Samples)
{
    public const uint AllPass = 127;

    public int Seconds => Samples.Length / Rate;

    public string Name => $"{Detector[0]}-{Detector}_GWOSC_R1-{Start}-{Seconds}.hdf5";

    /// <summary>By the second of the file. By default it flags just the seconds that start with NaN.</summary>
    public Func<int, uint>? Mask { get; init; }

    /// <summary>Consecutive files of white noise.</summary>
    public static List<GwoscFile> Series(string detector, long start, int rate, int seconds, int count)
    {
        var strain = new SimulatedStrain(
            new SimulatedSegment(1, detector, 0, rate, (long)count * seconds * rate),
            NoiseSpectrum.White(1e-23)
        );
        GwoscFile FileAt(int index)
        {
            var samples = new double[seconds * rate];
            strain.Read((long)index * samples.Length, samples);
            return new GwoscFile(detector, start + (index * seconds), rate, samples);
        }

        return [.. Enumerable.Range(0, count).Select(FileAt)];
    }

    public uint MaskAt(int second) => Mask?.Invoke(second) ?? (double.IsNaN(Samples[second * Rate]) ? 0 : AllPass);

    public byte[] ToBytes()
    {
        var strain = new H5Dataset(
            Samples,
            chunks: [(uint)Math.Min(2048, Samples.Length)],
            datasetCreation: new(Filters: [DeflateFilter.Id, Fletcher32Filter.Id])
        )
        {
            Attributes = { ["Xstart"] = Start, ["Xspacing"] = 1.0 / Rate },
        };
        using var bytes = new MemoryStream();
        new H5File
        {
            ["meta"] = new H5Group { ["Detector"] = Detector },
            ["strain"] = new H5Group { ["Strain"] = strain },
            ["quality"] = new H5Group
            {
                ["simple"] = new H5Group { ["DQmask"] = Enumerable.Range(0, Seconds).Select(MaskAt).ToArray() },
            },
        }.Write(bytes);
        return bytes.ToArray();
    }

    /// <returns>Its path.</returns>
    public string WriteInto(string folder)
    {
        File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(folder).FullName, Name), ToBytes());
        return Path.Combine(folder, Name);
    }
}
