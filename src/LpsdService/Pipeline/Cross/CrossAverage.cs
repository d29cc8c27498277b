using System.Numerics;
using System.Runtime.CompilerServices;

namespace LpsdService.Pipeline.Cross;

/// <summary>The mean over all sections of all segments, which weights each segment by its sections.</summary>
/// <remarks>
/// In unrelated noise, the cross density of n sections that are worth ν independent ones has the variance P₁·P₂/ν. So
/// the weighted sum has the variance Σ n²·P₁·P₂/ν, and the mean is worth (Σ n·P₁)·(Σ n·P₂) over that many sections.
/// In steady noise the densities cancel, which leaves (Σ n)² / Σ n²/ν.
/// </remarks>
internal sealed class CrossAverage(int bins)
{
    /// <summary>A bin is unsteady if its own densities make it worth this many times fewer sections.</summary>
    private const double UnsteadyLoss = 1.5;

    private readonly Sums[] sums = new Sums[bins];

    public CrossBin this[int bin]
    {
        get
        {
            ref var sum = ref sums[bin];
            var count = sum.Sections;
            return new CrossBin(
                sum.Psd1 / count,
                sum.Psd2 / count,
                sum.Csd / count,
                count,
                count * count / sum.SteadyVariance
            );
        }
    }

    public static long MemoryBytes(int bins) => (long)Unsafe.SizeOf<Sums>() * bins;

    public void Add(int bin, CrossBin segment)
    {
        ref var sum = ref sums[bin];
        var count = segment.Sections;
        var steadyVariance = count * count / segment.EffectiveSections;
        sum.Psd1 += count * segment.Psd1;
        sum.Psd2 += count * segment.Psd2;
        sum.Csd += count * segment.Csd;
        sum.Sections += count;
        sum.SteadyVariance += steadyVariance;
        sum.Variance += steadyVariance * segment.Psd1 * segment.Psd2;
    }

    /// <summary>
    /// The share of the bins that loud segments dominate. One with few sections is too noisy to tell.
    /// </summary>
    public double UnsteadyShare()
    {
        bool IsUnsteady(int bin) =>
            this[bin] is { EffectiveSections: >= CrossWarnings.FewSections } mean
            && sums[bin].Variance > UnsteadyLoss * sums[bin].SteadyVariance * mean.Psd1 * mean.Psd2;
        return (double)Enumerable.Range(0, bins).Count(IsUnsteady) / bins;
    }

    private record struct Sums(
        double Psd1,
        double Psd2,
        Complex Csd,
        double Sections,
        double SteadyVariance,
        double Variance
    );
}
