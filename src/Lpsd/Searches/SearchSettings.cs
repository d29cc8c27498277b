using System.Collections.ObjectModel;
using Lpsd.DarkMatter;
using Lpsd.Inference;
using Lpsd.Spectra;

namespace Lpsd.Searches;

/// <summary>The kind of dark matter, and so the coupling that limits are on. docs/models.md defines them.</summary>
public enum DarkMatterModel
{
    /// <summary>A scalar field, with Λ⁻¹ in GeV⁻¹.</summary>
    Scalar,

    /// <summary>A dark photon that couples to the baryon number, with ε.</summary>
    DarkPhotonB,

    /// <summary>A dark photon that couples to the baryon less the lepton number, with ε.</summary>
    DarkPhotonBL,

    /// <summary>A tensor field, with α.</summary>
    Tensor,
}

/// <summary>
/// What both searches take. Choose one with <see cref="MatchedSearchSettings"/> or <see cref="PaperSearchSettings"/>.
/// </summary>
public abstract record SearchSettings
{
    private static readonly SearchOptions Defaults = new();

    private protected SearchSettings() { }

    /// <summary>The scalar by default.</summary>
    public DarkMatterModel Model { get; init; }

    /// <summary>Of the upper limits, as a fraction; 0.95 by default.</summary>
    public double ConfidenceLevel { get; init; } = Defaults.ConfidenceLevel;

    /// <summary>Of dark matter, in GeV/cm³; 0.4 by default.</summary>
    public double LocalDensity { get; init; } = Defaults.LocalDensity;

    /// <summary>The σ that a candidate needs, after correcting for the number of bins; 5 by default.</summary>
    public double CandidateSigma { get; init; } = Defaults.CandidateSigma;

    /// <summary>
    /// By detector, the dimensionless response A(f) to a scalar field. H1 and L1 have built-in curves for O3 and O4.
    /// </summary>
    public IReadOnlyDictionary<string, FrequencyCurve> Responses { get; init; } =
        ReadOnlyDictionary<string, FrequencyCurve>.Empty;

    /// <summary>Throws <see cref="InputException"/> for settings that work with no data at all.</summary>
    internal SearchOptions ToOptions()
    {
        var options = new SearchOptions
        {
            Model = SignalModels.Find(Model.ToString())
                ?? throw new InputException($"Model is {Model}. Give a member of {nameof(DarkMatterModel)}."),
            Coherent = (this as MatchedSearchSettings)?.Coherent,
            ConfidenceLevel = ConfidenceLevel,
            LocalDensity = LocalDensity,
            CandidateSigma = CandidateSigma,
        };
        options.Validate();
        return options;
    }

    /// <summary>One for each detector and run, in the order given.</summary>
    internal List<DetectorSetup> SetupsOf(IEnumerable<(string Detector, ObservingRun Run)> series, SignalModel model)
    {
        List<DetectorSetup> setups =
        [
            .. from one in series
            let table = Responses.FirstOrDefault(entry => NameOf(entry.Key) == one.Detector).Value
            select new DetectorSetup(one.Detector, DetectorResponse.For(one.Detector, table, one.Run, model))
            {
                Run = one.Run,
            },
        ];

        // It may have been meant for a detector that would now get its built-in curve.
        var stranger = Responses.Keys.FirstOrDefault(name => !setups.Exists(setup => setup.Name == NameOf(name)));
        InputException.Require(
            stranger is null,
            $"Responses names '{stranger}', of which there are no data to search. Correct the name, or leave it out."
        );
        return setups;
    }

    internal static string NameOf(string detector) =>
        string.IsNullOrWhiteSpace(detector)
            ? throw new InputException("A detector has no name. Give one such as H1.")
            : detector.Trim().ToUpperInvariant();
}

/// <summary>
/// The matched search of docs/matched.md, which is the one for limits to publish. It needs no setting.
/// </summary>
public sealed record MatchedSearchSettings : SearchSettings
{
    /// <summary>
    /// In Hz. By default 10, or for a search the lowest frequency above that at which any strain is valid.
    /// </summary>
    public double? FMin { get; init; }

    /// <summary>
    /// In Hz. By default 5000, or for a search the highest frequency below that at which any strain is valid.
    /// </summary>
    public double? FMax { get; init; }

    /// <summary>
    /// Whether to use the power that detectors share. By default it is used for all models but the scalar, where it
    /// needs a sign that is not established.
    /// </summary>
    public bool? Coherent { get; init; }

    /// <param name="valid">Narrows the default.</param>
    internal FrequencyBand BandWithin(FrequencyBand valid)
    {
        var usual = new SpectrumOptions();
        return new FrequencyBand(FMin ?? Math.Max(usual.FMin, valid.Low), FMax ?? Math.Min(usual.FMax, valid.High));
    }
}

/// <summary>The search of Göttel and Raymond in docs/method.md. It takes the field at its mean power.</summary>
/// <param name="Spectrum">The band and the resolution. A section lasts Q/f seconds, and must fit in a segment.</param>
public sealed record PaperSearchSettings(SpectrumOptions Spectrum) : SearchSettings
{
    /// <summary>Whether to remove glitches. Gaps are not bridged.</summary>
    public bool Gating { get; init; }
}
