using Lpsd.DarkMatter;
using Lpsd.Spectra;

namespace Lpsd.Validation.Matched;

/// <summary>
/// Dark photons and tensor fields, made from their polarisations, in both searches of the same strain.
/// </summary>
internal static class ModelStudy
{
    /// <summary>
    /// About 12 coherence times each. Injections keep a distance in Hz of over 200 bins of the paper's search.
    /// </summary>
    private static readonly (SimulatedRun Run, double Spacing)[] Runs =
    [
        (new SimulatedRun(new FrequencyBand(20.2, 26.5), 500_000, 128), 0.006),
        (new SimulatedRun(new FrequencyBand(183.1, 225), 60_000, 512), 0.04),
    ];

    public static void Print()
    {
        Table.Begin(
            "model",
            "Hz",
            "injections",
            "covered",
            "μ̂/μ",
            "found",
            "vetoed",
            "coherent / incoherent limit",
            "paper's μ̂/μ",
            "paper's covered"
        );
        foreach (var model in SignalModels.All.Where(model => !model.NeedsResponse))
        {
            foreach (var (run, spacing) in Runs)
            {
                var (trials, paper, gain) = Trials(
                    run with
                    {
                        Model = model,
                        Seed = model.Name.Length,
                    },
                    spacing,
                    q: 1_000_000
                );
                Table.Row(
                    model.Name,
                    $"{run.Band.Low} to {run.Band.High}",
                    $"{trials.Count}",
                    Table.Percent(MatchedCoverageStudy.Coverage(trials)),
                    MatchedCoverageStudy.Describe(MatchedCoverageStudy.Recovered(trials)),
                    $"{trials.Count(trial => trial.Candidate is not null)}",
                    $"{trials.Count(trial => trial.IsVetoed)}",
                    $"{gain:F3}",
                    MatchedCoverageStudy.Describe(MatchedCoverageStudy.Recovered(paper)),
                    Table.Percent(MatchedCoverageStudy.Coverage(paper))
                );
            }
        }
    }

    /// <returns>With both searches' trials, the matched search's coherent limit over its incoherent one.</returns>
    public static (List<MatchedTrial> Matched, List<MatchedTrial> Paper, double Gain) Trials(
        SimulatedRun run,
        double spacing,
        int q
    )
    {
        var (forecast, random) = (run.Forecast(), new Random(run.Seed));
        var injections = MatchedCoverageStudy.InjectionsFor(run, spacing, random, frequency =>
            MatchedCoverageStudy.UsualStrength(random) * forecast(frequency)
        );
        run = run with { Injections = injections };
        var matched = run.Search();
        var paper = run.PaperSearch(
            new SpectrumOptions
            {
                FMin = run.Band.Low,
                FMax = run.Band.High,
                Q = q,
            },
            gating: true
        );

        // The paper's search lists a line where it peaks, and leaves out a window that it cannot fit.
        var inPaper =
            from injection in injections
            let bin = paper.NearestBin(injection.Frequency * (1 + paper.Model.Halo.PeakOffset))
            where double.IsFinite(paper.Limits.MuHat[bin])
            select new MatchedTrial(
                Math.Sqrt(injection.Mu) / forecast(injection.Frequency),
                Math.Pow(paper.Limits.Observed[bin], 2) >= injection.Mu,
                paper.Limits.MuHat[bin] / injection.Mu,
                null
            );

        var middle = (run.Band.Low + run.Band.High) / 2;
        double Expected(MatchedOutcome outcome) =>
            outcome.MedianRatio(outcome.Limits.Expected, forecast, middle, share: 0.05);
        return (
            injections.ConvertAll(injection => MatchedCoverageStudy.TrialOf(matched, injection, forecast)),
            [.. inPaper],
            Expected(matched) / Expected(matched.With(coherent: false))
        );
    }
}
