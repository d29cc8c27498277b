using Lpsd.Formats.Strain;

namespace Lpsd.Formats.Tests;

public sealed class SinglePassTests : FileTest
{
    [SharedDataTheory]
    [InlineData("H-H1_LOSC_16_V1-1126259446-32.hdf5")]
    [InlineData("H-H1_LOSC_4_V2-1126259446-32.gwf")]
    [InlineData("V-V1_GWOSC_4KHZ_R1-1186741846-32.txt")]
    public void AScanPassesOnEveryByteAndReadsTheFileOnce(string name)
    {
        var path = Checkout.SharedData($"strain/{name}");

        // The first scan loads the code, which Linux counts as reading too.
        Scan(path);
        using var passed = new MemoryStream();
        var before = BytesReadByThisThread();
        using var reader = SeriesFormats.Open(path, new StrainOptions());
        StrainScanner.Scan(reader, name, new StrainOptions(), copy: null, CancellationToken.None, passed.Write);
        var read = BytesReadByThisThread() - before;

        Assert.True(File.ReadAllBytes(path).AsSpan().SequenceEqual(passed.ToArray()));
        Assert.InRange(read, 0, (1.05 * passed.Length) + 100_000);
    }

    [SharedDataFact]
    public void ThreadsThatInflateSideBySideGiveTheSameSamples()
    {
        var path = Checkout.SharedData("strain/H-H1_LOSC_16_V1-1126259446-32.hdf5");
        using var reader = SeriesFormats.Open(path, new StrainOptions());
        reader.Threads = 5;
        var samples = new double[400_001];

        reader.ReadExactly(777, samples);

        Assert.True(Samples(path).AsSpan(777, samples.Length).SequenceEqual(samples));
    }

    /// <summary>0 on other systems.</summary>
    private static long BytesReadByThisThread() =>
        File.Exists("/proc/thread-self/io")
            ? long.Parse(File.ReadLines("/proc/thread-self/io").First().Split()[1], null)
            : 0;
}
