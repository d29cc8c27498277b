using LpsdService.Common;
using LpsdService.Exports;
using LpsdService.Jobs;
using LpsdService.Plots;
using LpsdService.Results;

namespace LpsdService.Api;

/// <summary>Answers with one result, as the export or the plot that the query names.</summary>
internal sealed class ResultWriter(ResultStore store, IEnumerable<IResultFormat> formats, ResultFigures figures)
{
    public async Task WriteAsync(HttpResponse response, string id, ResultKind kind, string index, ResultQuery query)
    {
        var exports = formats.Where(format => format.Supports(kind)).ToList();
        var plots = ResultFigures.CanDraw(kind) ? PlotFormat.All : [];
        var wanted = query.Format ?? "json";
        var export = exports.Find(format => format.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        var plot = plots.FirstOrDefault(format => format.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (export is null && plot is null)
        {
            var names = exports.Select(format => format.Name).Concat(plots.Select(format => format.Name));
            throw RefusalException.Malformed(
                $"format is '{UserText.Shorten(wanted)}'. This result comes as {string.Join(", ", names)}."
            );
        }

        var request = await OpenAsync(id, kind, index, query.ToSelection());
        var options = query.ToPlotOptions();

        // Columns as JSON or CSV have no place for it that a program would not take for data.
        if (request.Job.Signal is { } signal)
        {
            response.Headers["Lpsd-Signal"] = ResultFacts.Json(signal);
        }

        if (export is null)
        {
            options.Validate();
            await plot!.WriteAsync(await figures.ReadAsync(request, options), request, options, response);
        }
        else if (options.IsDefault)
        {
            await export.WriteAsync(request, response);
        }
        else
        {
            throw RefusalException.Malformed(
                $"overlay, width, height, scale and captions apply to plots, and the format is {export.Name}. "
                    + "Leave them out, or give format=png or format=svg."
            );
        }
    }

    private async Task<ResultRequest> OpenAsync(string id, ResultKind kind, string index, Selection selection)
    {
        if (!int.TryParse(index, out var number))
        {
            throw RefusalException.Malformed(
                $"The index is '{UserText.Shorten(index)}'. Give a whole number, from 0 for the first."
            );
        }

        var job = await store.OpenAsync(id);
        job.Require(kind, number);
        selection.Validate();
        return new ResultRequest(job, kind, number, selection);
    }
}
