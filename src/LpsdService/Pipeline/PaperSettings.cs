using System.Text.Json;
using System.Text.Json.Nodes;
using Lpsd;
using Lpsd.Inference;
using LpsdService.Common;
using LpsdService.Jobs;

namespace LpsdService.Pipeline;

/// <summary>The settings that only the paper's search has, and that a matched one must neither take nor show.</summary>
internal static class PaperSettings
{
    public static readonly (string Section, string[] Fields, string Reason)[] All =
    [
        (
            "spectrum",
            ["q", "overlap", "windowBeta", "method", "threshold", "epsilon"],
            "A matched search has no sections, and takes its resolution from the signal and the data"
        ),
        (
            "search",
            ["limitMethod", "toyBins", "toysPerBin", "toySeed"],
            "A matched search sets CLs limits from its statistic's exact law"
        ),
    ];

    /// <summary>Refuses any of them that differs from its absence.</summary>
    /// <param name="alternative">Completes "Leave it out, or …".</param>
    public static void Refuse(SpectrumSettings spectrum, SearchOptions search, string alternative)
    {
        var given = NodeOf(new { spectrum, search });
        var absent = NodeOf(new { spectrum = new SpectrumSettings(), search = new SearchOptions() });
        foreach (var (section, fields, reason) in All)
        {
            List<string> names =
            [
                .. from field in fields
                where !JsonNode.DeepEquals(given[section]![field], absent[section]![field])
                select $"{section}.{field}",
            ];
            var (verb, pronoun) = names.Count > 1 ? ("belong", "them") : ("belongs", "it");
            InputException.Require(
                names.Count == 0,
                $"{string.Join(" and ", names)} {verb} to the paper's search. {reason}. "
                    + $"Leave {pronoun} out, or {alternative}."
            );
        }
    }

    /// <summary>The paper's search in turn has no use for the power that detectors share.</summary>
    /// <param name="alternative">Completes "Leave it out, or …".</param>
    public static void RefuseCoherence(SearchOptions search, string alternative) =>
        InputException.Require(
            search.Coherent != true,
            "search.coherent is true, but the paper's search uses each detector's power alone. "
                + $"Leave it out, or {alternative}."
        );

    /// <summary>A request as its job shows it.</summary>
    public static JsonObject RemovedFrom(JobRequest request)
    {
        var shown = NodeOf(request);
        foreach (var (section, fields, _) in All)
        {
            Array.ForEach(fields, field => shown[section]!.AsObject().Remove(field));
        }

        return shown;
    }

    private static JsonObject NodeOf(object value) =>
        JsonSerializer.SerializeToNode(value, StoredJson.Options)!.AsObject();
}
