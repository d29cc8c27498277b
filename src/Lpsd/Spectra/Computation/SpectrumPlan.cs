using System.Numerics;
using Lpsd.Numerics;
using Lpsd.Spectra.ZeroSuppression;

namespace Lpsd.Spectra;

/// <summary>Chooses how one segment's spectrum or cross-spectrum is computed, and then computes it.</summary>
internal sealed class SpectrumPlan
{
    /// <summary>The accuracy promised unless a job warns.</summary>
    public const double PromisedError = 1e-8;

    // The largest error of any bin in noise, as a multiple of each level that cuts the kernel. docs/spectrum.md has the
    // measurements.
    private const double ErrorPerSideLobe = 3000;
    private const double ErrorPerThreshold = 50;

    /// <summary>Up to this cost, a window whose side lobes are too high to leave out gets the direct sum.</summary>
    private const double AffordableDirectSeconds = 60;

    private const int BinsFinishedTogether = 4096;

    private readonly SectionLayout layout;
    private readonly ZeroSuppressedSum? fastSum;

    /// <param name="alwaysFast">
    /// Keeps zero suppression where the direct sum would be chosen for accuracy, to measure it.
    /// </param>
    /// <param name="series">
    /// 2 for a cross-spectrum. The method does not depend on it, so that its densities are those of the spectra.
    /// </param>
    public SpectrumPlan(SectionLayout layout, long budgetBytes, int threads, bool alwaysFast = false, int series = 1)
    {
        this.layout = layout;
        var options = layout.Options;
        var window = new KaiserWindow(options.WindowBeta);
        var resultBytes = (long)(SpectrumSums.BytesPerBin(series) + sizeof(long)) * layout.BinCount;
        var sideLobeError = ErrorPerSideLobe * window.SideLobeLevel;
        var thresholdError = ErrorPerThreshold * options.Threshold;
        var needsSideLobes = sideLobeError > Math.Max(PromisedError, thresholdError);
        var isDirect =
            options.Method == SpectrumMethod.Direct
            || options.Q < ZeroSuppressedSum.LowestQ(window, options.Threshold)
            || (
                needsSideLobes
                && !alwaysFast
                && DirectSum.Estimate(layout, 1, threads).CpuSeconds <= AffordableDirectSeconds
            );
        if (!isDirect)
        {
            fastSum = new ZeroSuppressedSum(layout, window, series, budgetBytes - resultBytes, threads);
            ExpectedError = Math.Max(sideLobeError, thresholdError);
        }

        var cost = fastSum?.Estimate() ?? DirectSum.Estimate(layout, series, threads);
        Cost = cost with { MemoryBytes = cost.MemoryBytes + resultBytes };
    }

    public SpectrumCost Cost { get; }

    public bool IsDirect => fastSum is null;

    /// <summary>The relative error that the cut kernel may leave in the worst bin of a noise spectrum.</summary>
    public double ExpectedError { get; }

    public Spectrum Run(ISampleSource source, ComputeContext context)
    {
        var (densities, sections) = Densities([source], context);
        return SpectrumOf(densities.First, sections);
    }

    /// <param name="startOffset">The seconds by which the second source's samples lie later than the first's.</param>
    public CrossSpectrum RunCross(ISampleSource first, ISampleSource second, double startOffset, ComputeContext context)
    {
        var (densities, sections) = Densities([first, second], context);
        if (startOffset != 0)
        {
            // Y counts its phase from the second source's own sample, by when a wave has turned 2π·f·offset further.
            // f is the phasor's own frequency, which the rounding of the section's length moves off the grid's.
            ForEachBin(context, (index, bin) =>
            {
                var turns = startOffset * layout.SampleRate * bin.Cycles / bin.Length;
                densities.Cross[index] *= Complex.FromPolarCoordinates(1, -2 * Math.PI * turns);
            });
        }

        return new CrossSpectrum(
            SpectrumOf(densities.First, sections),
            SpectrumOf(densities.Second, sections),
            densities.Cross
        );
    }

    private Spectrum SpectrumOf(double[] psd, long[] sections) =>
        new(layout.Options, layout.Grid, layout.FirstBin, psd, sections);

    /// <summary>The paper's Eq. (10): the density is 2/fs times the mean over sections of |X|²/Σw².</summary>
    private (SpectrumSums Densities, long[] Sections) Densities(ISampleSource[] sources, ComputeContext context)
    {
        var sums = Lanes512.IsSupported ? Sum<Lanes512>(sources, context) : Sum<PortableLanes>(sources, context);
        var sections = new long[layout.BinCount];
        ForEachBin(context, (index, bin) =>
        {
            sections[index] = bin.Count;
            if (!sums.Scale(index, 2 / (layout.SampleRate * bin.Count)))
            {
                throw new InputException(
                    "The samples are so large that their power overflows. "
                        + "Check that they are strain, or scale them down."
                );
            }
        });
        return (sums, sections);
    }

    private SpectrumSums Sum<T>(ISampleSource[] sources, ComputeContext context)
        where T : unmanaged, ILanes<T>
    {
        var sums = new SpectrumSums(layout.BinCount, sources.Length);
        if (fastSum is null)
        {
            DirectSum.Run<T>(sources, layout, sums, context);
        }
        else
        {
            fastSum.Run<T>(sources, sums, context);
        }

        return sums;
    }

    private void ForEachBin(ComputeContext context, Action<int, BinSections> body) =>
        (context with { Progress = null }).For(
            (layout.BinCount + BinsFinishedTogether - 1) / BinsFinishedTogether,
            block =>
            {
                var end = Math.Min(layout.BinCount, (block + 1) * BinsFinishedTogether);
                for (var index = block * BinsFinishedTogether; index < end; index++)
                {
                    body(index, layout.Sections(layout.FirstBin + index));
                }
            }
        );
}
