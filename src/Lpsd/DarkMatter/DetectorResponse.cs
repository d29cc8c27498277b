using MathNet.Numerics.Interpolation;

namespace Lpsd.DarkMatter;

/// <summary>
/// A detector's dimensionless response A(f) to a scalar field: a user's table, or for H1 and L1 the built-in curve
/// of an observing run. The other models need only its arms.
/// </summary>
internal sealed class DetectorResponse
{
    /// <summary>
    /// The built-in curves match the tables of Göttel and co-authors between these frequencies: those of O3 to 3.1%,
    /// and those of O4 to about 2%.
    /// </summary>
    public const double BuiltInMinFrequency = 10;
    public const double BuiltInMaxFrequency = 5000;

    private static readonly Dictionary<(string Detector, ObservingRun Run), BandPass> BuiltInCurves = new()
    {
        [("H1", ObservingRun.O3)] = new(8.838e6, 9.244, 423.2),
        [("L1", ObservingRun.O3)] = new(1.262e7, 11.20, 299.2),
        [("H1", ObservingRun.O4)] = new(9.710e6, 9.758, 384.7),
        [("L1", ObservingRun.O4)] = new(5.123e6, 6.807, 739.0),
    };

    private readonly FrequencyCurve? table;
    private readonly BandPass builtIn;

    private readonly IInterpolation? phase;

    private DetectorResponse(string detector, FrequencyCurve? table, BandPass builtIn, IInterpolation? phase = null) =>
        (Detector, Arms, this.table, this.builtIn, this.phase) = (
            detector,
            DetectorArms.Of(detector),
            table,
            builtIn,
            phase
        );

    public string Detector { get; }

    /// <summary>Null for a detector whose geometry is not known.</summary>
    public DetectorArms? Arms { get; }

    public bool IsBuiltIn => table is null;

    public bool HasPhase => phase is not null;

    public static bool HasBuiltIn(string detector) =>
        BuiltInCurves.ContainsKey((detector.ToUpperInvariant(), ObservingRun.O3));

    /// <summary>The run whose built-in curves serve for a run: its own where they are known, and else O3.</summary>
    public static ObservingRun CurveFor(ObservingRun run) =>
        BuiltInCurves.Keys.Any(key => key.Run == run) ? run : ObservingRun.O3;

    /// <summary>The table if there is one, and otherwise the detector's built-in curve for the run.</summary>
    /// <param name="model">One that needs no response needs neither.</param>
    public static DetectorResponse For(
        string detector,
        FrequencyCurve? table = null,
        ObservingRun run = ObservingRun.O3,
        SignalModel? model = null
    ) =>
        BuiltInCurves.TryGetValue((detector.ToUpperInvariant(), CurveFor(run)), out var curve)
        || table is not null
        || model is { NeedsResponse: false }
            ? new DetectorResponse(detector, table, curve)
            : throw new InputException(
                $"Detector {detector} has no built-in response; only H1 and L1 have. "
                    + $"Give a response table in detectors.{detector}.response, or choose a model that needs none, "
                    + "such as darkPhotonB."
            );

    public double At(double frequency) => table?.At(frequency) ?? builtIn.At(frequency);

    /// <param name="radians">The phase of A in each row of the table. It must turn by under π from row to row.</param>
    public DetectorResponse WithPhases(IReadOnlyList<double> radians)
    {
        var unwrapped = radians.ToArray();
        for (var row = 1; row < unwrapped.Length; row++)
        {
            unwrapped[row] = unwrapped[row - 1] + Math.IEEERemainder(radians[row] - radians[row - 1], Math.Tau);
        }

        return new(Detector, table, builtIn, LinearSpline.InterpolateSorted(table!.Frequencies.ToArray(), unwrapped));
    }

    /// <summary>The phase of A in radians, or 0 if it is not known. The strain is the field divided by A.</summary>
    public double PhaseAt(double frequency) => phase?.Interpolate(frequency) ?? 0;

    /// <summary>Refuses a band that the table does not cover.</summary>
    public void RequireBand(double fMin, double fMax) =>
        table?.RequireBand(fMin, fMax, $"The response table of {Detector}");

    /// <summary>A = a/√((1 + (f₁/f)²)·(1 + (f/f₂)²)): an empirical fit to the tables, with corners in Hz.</summary>
    private readonly record struct BandPass(double Peak, double LowCorner, double HighCorner)
    {
        public double At(double frequency)
        {
            var (low, high) = (LowCorner / frequency, frequency / HighCorner);
            return Peak / Math.Sqrt((1 + (low * low)) * (1 + (high * high)));
        }
    }
}
