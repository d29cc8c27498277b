namespace Lpsd.Background;

/// <summary>A measured value with its standard error.</summary>
internal readonly record struct Estimate(double Value, double Error);

/// <summary>What one window's own bins say, before its neighbours are consulted.</summary>
internal sealed record WindowFit
{
    public ExclusionReason? Exclusion { get; init; }

    /// <summary>The log density at each knot.</summary>
    public double[] KnotLevels { get; init; } = [];

    public double[] Drifts { get; init; } = [];

    public int KeptBins { get; init; }

    public double? ChiSquare { get; init; }

    /// <summary>The log of the residuals' variance over that of Gaussian noise.</summary>
    public Estimate LogDispersion { get; init; }

    public Estimate ExtraSkewness { get; init; }
}
