using Lpsd.Spectra;
using MathNet.Numerics.Statistics;

namespace Lpsd.Validation.Matched;

/// <summary>
/// How near the matched search comes to the statistical limit, and how far the paper's search stays from it.
/// </summary>
internal static class MatchedSensitivityStudy
{
    /// <summary>Medians are taken within this share of a frequency.</summary>
    public const double Share = 0.03;

    private static readonly double[] Frequencies = [15, 40, 100, 300, 1200];

    private static readonly SimulatedRun Hours = new(new FrequencyBand(12, 1300), 4 * 3600, 4096);

    public static void PrintAgainstKnownNoise()
    {
        var (outcome, steady) = (Hours.Search(), Hours.Steady.Search());
        var (coherent, forecast) = (outcome.With(coherent: true), Hours.Forecast());
        Table.Begin(
            "Hz",
            "observed / known noise",
            "expected / known noise",
            "coherent: observed / known noise",
            "steady noise: observed / forecast"
        );
        foreach (var frequency in Frequencies)
        {
            string Ratio(MatchedOutcome search, double[] limits, Func<double, double>? curve = null)
            {
                curve ??= KnownNoise.Curve(Hours, search.Model, frequency, Share);
                return $"{search.MedianRatio(limits, curve, frequency, Share):F3}";
            }

            Table.Row(
                $"{frequency}",
                Ratio(outcome, outcome.Limits.Observed),
                Ratio(outcome, outcome.Limits.Expected),
                Ratio(coherent, coherent.Limits.Observed),
                Ratio(steady, steady.Limits.Observed, forecast)
            );
        }

        var time = outcome.Result.Diagnostics[0].Time;
        Console.WriteLine(
            $"\nH1: {outcome.Result.Diagnostics[0].Glitches} gates take "
                + $"{Table.Percent(time.Glitches / time.Selected)} of the time."
        );
    }

    /// <summary>A fast halo gives a run as many coherence times as a year has at 600 Hz, in 450 stretches.</summary>
    public static void PrintLongRun()
    {
        var run = new SimulatedRun(new FrequencyBand(65, 105), 1e6, 256) { Halo = new ParticleHalo(15) }.Steady;
        var forecast = run.Forecast();
        var injections = MatchedCoverageStudy.InjectionsFor(run, spacing: 4, new Random(1), frequency =>
            10 * forecast(frequency)
        );
        var outcome = (run with { Injections = injections }).Search();
        var trials = injections.ConvertAll(injection => MatchedCoverageStudy.TrialOf(outcome, injection, forecast));
        Table.Begin("observed / forecast", "injections", "covered", "μ̂/μ", "candidates", "vetoed");
        Table.Row(
            $"{outcome.MedianRatio(outcome.Limits.Observed, forecast, 85, share: 0.2):F3}",
            $"{trials.Count}",
            $"{trials.Count(trial => trial.IsCovered)}",
            MatchedCoverageStudy.Describe(MatchedCoverageStudy.Recovered(trials)),
            $"{outcome.Result.Candidates.Count}",
            $"{trials.Count(trial => trial.IsVetoed)}"
        );
    }

    /// <summary>
    /// The paper's search gets the default Q where a segment is long enough for it, and else the best that fits.
    /// </summary>
    public static void PrintBesideThePaper()
    {
        var outcome = Hours.Search();
        var shortest = Enumerable.Range(0, 2).SelectMany(Hours.TimesOf).Min(time => time.End - time.Start);
        Table.Begin("Hz", "matched Λ⁻¹", "paper's Q", "paper / matched", "with gating");
        foreach (var frequency in Frequencies)
        {
            var q = (int)Math.Min(1e6, 0.95 * shortest * frequency * (1 - Share));
            var spectrum = new SpectrumOptions
            {
                FMin = frequency * (1 - Share),
                FMax = frequency * (1 + Share),
                Q = q,
            };
            var matched = outcome.MedianRatio(outcome.Limits.Observed, _ => 1, frequency, Share);
            string Ratio(bool gating) =>
                $"{Hours.PaperSearch(spectrum, gating).Limits.Observed.Where(double.IsFinite).Median() / matched:F2}";
            Table.Row($"{frequency}", $"{matched:G3}", $"{q}", Ratio(gating: false), Ratio(gating: true));
        }
    }
}
