using System.Text.Encodings.Web;
using System.Text.Json;
using Lpsd.DarkMatter;
using LpsdService.Jobs;
using LpsdService.Results;

namespace LpsdService.Exports;

/// <summary>
/// What an exported file says about where it came from, by name. Each value is one line of ASCII: whatever holds a
/// user's words is JSON, so no name can break out of a comment.
/// </summary>
internal static class ResultFacts
{
    public const string Software = "LpsdService";

    private static readonly JsonSerializerOptions AsciiJson = new(ApiJson.Options)
    {
        Encoder = JavaScriptEncoder.Default,
    };

    public static string Json<T>(T value) => JsonSerializer.Serialize(value, AsciiJson);

    public static Dictionary<string, string> OfJob(FinishedJob job)
    {
        var provenance = job.Provenance;
        var facts = new Dictionary<string, string>
        {
            ["software"] = Software,
            ["version"] = provenance.Version,
            ["job"] = provenance.JobId,
            ["kind"] = provenance.Kind.ApiName,
            ["finishedAt"] = $"{provenance.FinishedAt:yyyy-MM-ddTHH:mm:ssZ}",
            ["request"] = Json(provenance.Request),
            ["inputs"] = Json(provenance.Inputs),
            ["summary"] = Json(provenance.Summary),
            ["warnings"] = Json(provenance.Warnings),
        };
        if (job.Signal is { } signal)
        {
            facts["model"] = signal.Model.Name;
            facts["signal"] = Json(signal);
        }

        if (MatchedMethod(job) is { } method)
        {
            facts["method"] = method;
        }

        return facts;
    }

    /// <summary>What a reader of a matched search's limits must know. Null for another job.</summary>
    public static string? MatchedMethod(FinishedJob job)
    {
        var kind = job.Plan.Search?.Options.Coherent == true ? "A coherent" : "An incoherent";
        return job.Plan.IsMatched()
            ? $"{kind} matched search, for a field of random power. "
                + "The frequency is the Compton frequency, and the halo's line lies above it."
            : null;
    }

    public static Dictionary<string, string> OfSegment(SpectrumItem segment) =>
        new()
        {
            ["dataset"] = segment.Dataset,
            ["detector"] = segment.Detector,
            ["gpsStart"] = segment.GpsStart.ToString(),
            ["duration"] = Json(segment.Duration),
        };

    /// <param name="segment">Null for the average.</param>
    public static Dictionary<string, string> OfCrossSpectrum(CrossSpectrumList common, int? segment)
    {
        var item = segment is { } index ? common.Items[index] : null;
        return new()
        {
            ["dataset1"] = common.Datasets[0],
            ["dataset2"] = common.Datasets[1],
            ["detector1"] = common.Detectors[0],
            ["detector2"] = common.Detectors[1],
            ["gpsStart"] = (item ?? common.Items.First(first => first.Bins > 0)).GpsStart.ToString(),
            ["duration"] = Json(item?.Duration ?? common.Duration),
        };
    }

    /// <summary>The facts of the job, of the segment if the result has one, and how the rows were thinned.</summary>
    public static Dictionary<string, string> Of(ResultRequest request, string? thinning)
    {
        var ofSegment = request switch
        {
            _ when request.Kind.IsCross() => OfCrossSpectrum(request.Job.ListCrossSpectra(), request.Segment),
            { Segment: { } index } => OfSegment(request.Job.Spectra[index]),
            _ => [],
        };
        var facts = OfJob(request.Job).Concat(ofSegment).ToDictionary();
        if (thinning is not null)
        {
            facts["thinning"] = thinning;
        }

        return facts;
    }

    /// <summary>The formula, and the strain for a coupling of 1, as a sentence in one of a label's forms.</summary>
    public static string Convention(FinishedJob job, Func<Label, string> form, Func<double, string> number)
    {
        var (coupling, strains) = (job.Model.Coupling, job.Signal!.UnitStrains);
        var hasSeveralRuns = strains.DistinctBy(strain => strain.Run).Count() > 1;
        var each = strains.Select(strain =>
            $"{number(strain.Strain)} in {strain.Detector}{(hasSeveralRuns ? $" ({strain.Run})" : "")}"
        );
        var example = strains is [var first, ..]
            ? $" At {first.Frequency:G6} Hz, "
                + $"{$"{form(coupling.Symbol)} = 1 {form(coupling.Unit)}".TrimEnd()} gives {string.Join(", ", each)}."
            : "";
        return $"The strain's rms amplitude is {form(job.Model.Formula)}.{example}";
    }

    /// <summary>Such as "95% CL upper limit (CLs)".</summary>
    public static string LimitName(FinishedJob job)
    {
        var options = job.Plan.Search!.Options;
        return $"{options.ConfidenceLevel * 100:G6}% CL upper limit "
            + $"({(options.LimitMethod == Lpsd.Inference.LimitMethod.Cls ? "CLs" : "q_mu")})";
    }

    public static string AsComments(this Dictionary<string, string> facts) =>
        string.Concat(facts.Select(fact => $"# {fact.Key}: {fact.Value}\n"));
}
