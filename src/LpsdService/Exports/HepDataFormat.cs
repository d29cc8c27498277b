using System.Globalization;
using System.IO.Compression;
using Lpsd;
using Lpsd.DarkMatter;
using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Results;
using static LpsdService.Artifacts.ResultColumns;

namespace LpsdService.Exports;

/// <summary>
/// A submission archive for HEPData, with the limits on the coupling against frequency and on its conventional form
/// against mass.
/// </summary>
internal sealed class HepDataFormat : IResultFormat
{
    /// <summary>
    /// HEPData takes data files up to 10 MiB. A row has up to seven values, each in a line of at most 37 bytes.
    /// </summary>
    public const int MaxRows = ((10 << 20) - 8192) / (7 * 37);

    private const string ProvenanceFile = "provenance.json";

    private static readonly Dictionary<Column, string> Qualifiers = new()
    {
        [Observed] = "Observed",
        [Expected] = "Expected",
        [ExpectedMinus2] = "Expected -2 sigma",
        [ExpectedMinus1] = "Expected -1 sigma",
        [ExpectedPlus1] = "Expected +1 sigma",
        [ExpectedPlus2] = "Expected +2 sigma",
    };

    public string Name => "hepdata";

    public bool Supports(ResultKind kind) => kind == ResultKind.Limits;

    public async Task WriteAsync(ResultRequest request, HttpResponse response)
    {
        using var view = request.OpenColumns(
            request.Selection with
            {
                MaxPoints = Math.Min(MaxRows, request.Selection.MaxPoints ?? MaxRows),
            }
        );
        if (view.Rows == 0)
        {
            throw new InputException(
                "No bin lies between fMin and fMax, and a HEPData table cannot be empty. Widen the band."
            );
        }

        using var archive = new MemoryStream();
        using (var zip = new ZipArchive(archive, ZipArchiveMode.Create, leaveOpen: true))
        {
            Add(zip, "submission.yaml", text => WriteSubmission(text, request.Job, view));
            Add(zip, ProvenanceFile, text => text.Write(ApiJson.Serialize(request.Job.Provenance)));
            foreach (var table in TablesOf(request.Job.Model))
            {
                Add(zip, table.File, text => WriteTable(text, table, view, ResultFacts.LimitName(request.Job)));
            }
        }

        request.Describe(response, "application/zip", "hepdata.zip", view.Thinning);
        response.ContentLength = archive.Length;
        await response.Body.WriteAsync(
            archive.GetBuffer().AsMemory(0, (int)archive.Length),
            response.HttpContext.RequestAborted
        );
    }

    private static LimitTable[] TablesOf(SignalModel model)
    {
        var (coupling, convention) = (model.Coupling, model.Convention);
        return
        [
            new(
                "limits_frequency.yaml",
                "Limits against frequency",
                Frequency,
                "Frequency",
                "Hz",
                coupling.Symbol.Latex,
                coupling.Unit.Latex,
                Scale: 1
            ),
            new(
                "limits_mass.yaml",
                "Limits against mass",
                Mass,
                model.MassLatex,
                "eV",
                convention.Symbol.Latex,
                "",
                convention.Scale
            ),
        ];
    }

    private static void Add(ZipArchive zip, string name, Action<TextWriter> write)
    {
        using var text = new StreamWriter(zip.CreateEntry(name).Open()) { NewLine = "\n" };
        write(text);
    }

    private static void WriteSubmission(TextWriter yaml, FinishedJob job, ColumnView view)
    {
        var provenance = job.Provenance;
        var warnings = provenance.Warnings.Length > 0 ? $", and the job's {provenance.Warnings.Length} warning(s)" : "";
        var comment =
            $"Limits on ultralight {job.Model.Title} from gravitational-wave detectors, for a local density of "
            + $"{job.Plan.Search!.Options.LocalDensity} GeV/cm^3. "
            + $"{ResultFacts.Convention(job, label => label.Latex, strain => $"{strain:0.000e0}")} "
            + (ResultFacts.MatchedMethod(job) is { } method ? $"{method} " : "")
            + $"Computed by {ResultFacts.Software} {provenance.Version} in the {job.Kind.ApiName} job {job.Id}.";
        yaml.WriteLine($"comment: {Quoted(comment)}");
        yaml.WriteLine("additional_resources:");
        yaml.WriteLine(
            $"- {{location: {ProvenanceFile}, description: "
                + $"{Quoted($"Every parameter, the checksums of the inputs{warnings}")}}}"
        );
        foreach (var table in TablesOf(job.Model))
        {
            var description =
                $"{ResultFacts.LimitName(job)} on {table.Coupling}. A dash marks a point without a limit. "
                + $"{view.Thinning ?? "Every bin is given."}";
            yaml.WriteLine("---");
            yaml.WriteLine($"name: {Quoted(table.Name)}");
            yaml.WriteLine($"description: {Quoted(description)}");
            yaml.WriteLine("keywords:");
            yaml.WriteLine("- {name: observables, values: [UPPER LIMIT]}");
            yaml.WriteLine(
                $"- {{name: phrases, values: [Dark Matter, {job.Model.Keyword}, Gravitational Wave Detector]}}"
            );
            yaml.WriteLine($"data_file: {table.File}");
        }
    }

    private static void WriteTable(TextWriter yaml, LimitTable table, ColumnView view, string limitName)
    {
        yaml.WriteLine("independent_variables:");
        WriteVariable(yaml, table.AxisName, table.AxisUnit, "", view.ReadAll(table.Axis.Name));
        yaml.WriteLine("dependent_variables:");
        foreach (var bound in Bounds.Where(column => view.Has(column.Name)))
        {
            var qualifiers =
                $"  qualifiers: [{{name: Limit, value: {Qualifiers[bound]}}}, {{name: "
                + "Method, value: "
                + $"{Quoted(limitName)}}}]\n";
            WriteVariable(
                yaml,
                table.Coupling,
                table.CouplingUnit,
                qualifiers,
                view.ReadAll(bound.Name).Select(limit => limit * table.Scale)
            );
        }
    }

    private static void WriteVariable(
        TextWriter yaml,
        string name,
        string unit,
        string qualifiers,
        IEnumerable<double> values
    )
    {
        yaml.WriteLine($"- header: {{name: {Quoted(name)}{(unit == "" ? "" : $", units: {Quoted(unit)}")}}}");
        yaml.WriteLine($"{qualifiers}  values:");
        foreach (var value in values)
        {
            yaml.WriteLine($"  - {{value: {Number(value)}}}");
        }
    }

    /// <summary>YAML 1.1, which HEPData reads, takes 1E-18 for a string, and needs 1.0E-18.</summary>
    private static string Number(double value) =>
        !double.IsFinite(value)
            ? "'-'"
            : value.ToString("R", CultureInfo.InvariantCulture) switch
            {
                var text when text.Contains('.', StringComparison.Ordinal) => text,
                var text => text.Replace("E", ".0E", StringComparison.Ordinal),
            };

    private static string Quoted(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    /// <param name="Scale">The table's coupling over the model's own.</param>
    private sealed record LimitTable(
        string File,
        string Name,
        Column Axis,
        string AxisName,
        string AxisUnit,
        string Coupling,
        string CouplingUnit,
        double Scale
    );
}
