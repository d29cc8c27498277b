using Lpsd.Spectra;
using Lpsd.Spectra.ZeroSuppression;

namespace Lpsd.Tests.Spectra;

public sealed class SpectrumResourceTests : IDisposable
{
    private const long SmallBudget = 6 << 20;

    private static readonly SpectrumOptions Options = new()
    {
        FMin = 10,
        FMax = 2048,
        Q = 2000,
    };
    private static readonly double[] Samples = NaiveSpectrum.WhiteNoise(1_000_003, 1);

    private readonly TemporaryFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ThreadsAndTheMemoryBudgetChangeNoBit()
    {
        var expected = Compute(new ComputeContext { Threads = 1 });

        Assert.True(
            LogSpectrum.Estimate(Options, 4096, Samples.Length, SmallBudget)
                is { ScratchBytes: > 0, MemoryBytes: <= SmallBudget }
        );
        Assert.Equal(expected, Compute(new ComputeContext { Threads = 7 }));
        Assert.Equal(
            expected,
            Compute(
                new ComputeContext
                {
                    Threads = 3,
                    MemoryBudgetBytes = SmallBudget,
                    ScratchDirectory = scratch.Path,
                }
            )
        );
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Path));
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.9)]
    public void CancellingStopsEitherStepAndLeavesNoScratchFile(double share)
    {
        using var cancel = new CancellationTokenSource();
        var context = new ComputeContext
        {
            MemoryBudgetBytes = SmallBudget,
            ScratchDirectory = scratch.Path,
            CancellationToken = cancel.Token,
            Progress = done =>
            {
                if (done >= share)
                {
                    cancel.Cancel();
                }
            },
        };

        Assert.Throws<OperationCanceledException>(() => Compute(context));
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Path));
    }

    [Fact]
    public void NoThreadReadsOnAfterAReadHasFailed()
    {
        var source = new FailingSource();

        Assert.Throws<IOException>(() => LogSpectrum.Compute(source, Options, new ComputeContext { Threads = 4 }));

        Assert.Equal(1, source.Reads);
    }

    [Fact]
    public void ProgressRisesToOne()
    {
        var reports = new List<double>();

        Compute(new ComputeContext { Threads = 1, Progress = reports.Add });

        Assert.Equal(reports.Order(), reports);
        Assert.Equal(1, reports[^1], 1e-12);
    }

    [Fact]
    public void ABudgetThatCannotWorkSaysWhatIsNeeded() =>
        Assert.Matches(
            @"needs at least \d+ MiB",
            Assert.Throws<InputException>(() => Compute(new ComputeContext { MemoryBudgetBytes = 1 << 19 })).Message
        );

    [Fact]
    public void ADiskThatIsTooSmallIsNoticedBeforeAnythingIsWritten()
    {
        var petabytes = new TileLayout(FirstChannel: 0, Channels: 1 << 20, TileFrames: 512, Frames: 1 << 30);

        var error = Assert.Throws<InputException>(() => new ScratchChannelStore(petabytes, 1, scratch.Path));

        Assert.Contains("scratch space", error.Message);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Path));
    }

    [Fact]
    public void ThePapersLongestSegmentFitsTheDefaultBudget()
    {
        var cost = LogSpectrum.Estimate(new SpectrumOptions(), 16384, 73L * 3600 * 16384, 4L << 30);

        Assert.InRange(cost.MemoryBytes, 0, 4L << 30);
        Assert.InRange(cost.ScratchBytes, 30e9, 36e9);
    }

    private static double[] Compute(ComputeContext context) =>
        LogSpectrum.Compute(new MemorySampleSource(Samples, 4096), Options, context).Psd.ToArray();

    private sealed class FailingSource : ISampleSource
    {
        public int Reads { get; private set; }

        public double SampleRate => 4096;

        public long Length => Samples.Length;

        public void Read(long position, Span<double> destination)
        {
            Reads++;

            // The other threads line up meanwhile.
            Thread.Sleep(100);
            throw new IOException();
        }
    }
}
