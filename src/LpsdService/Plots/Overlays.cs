using Lpsd;
using Lpsd.DarkMatter;
using Lpsd.Formats.Tables;
using LpsdService.Catalog;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Plots.Figures;
using LpsdService.Records;
using LpsdService.Results;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Plots;

/// <summary>Either a job or a published curve.</summary>
internal sealed record LimitSource(string Name, FinishedJob? Job, LimitCurve? Published);

/// <summary>Finds what the <c>overlay</c> parameter names.</summary>
internal sealed class Overlays(LpsdDbContext db, ResultStore results, TableStore tables)
{
    /// <param name="model">That of the plot. The curves of another are refused.</param>
    public async Task<List<LimitSource>> FindLimitsAsync(IReadOnlyList<string> ids, SignalModel model)
    {
        if (ids.Count > Palette.Overlays.Count)
        {
            throw RefusalException.Malformed(
                $"overlay names {ids.Count} curves. Give at most {Palette.Overlays.Count}, which is as many as colours "
                    + "can tell apart."
            );
        }

        var sources = new List<LimitSource>();
        foreach (var id in ids)
        {
            if (await db.Tables.AsNoTracking().FirstOrDefaultAsync(table => table.Id == id) is { } table)
            {
                // The coupling comes first, because a legend cuts a long name short.
                var curve = tables.Limits(table);
                RequireSame(model, ModelOf(curve), id);
                var coupling =
                    curve.OtherCoupling is { } symbol && symbol != model.Convention.Symbol.Ascii ? $"{symbol}: " : "";
                sources.Add(new LimitSource(coupling + (table.Name ?? $"Table {id}"), null, curve));
                continue;
            }

            var job = await db.Jobs.AnyAsync(job => job.Id == id)
                ? await results.OpenAsync(id)
                : throw RefusalException.NotFound(
                    $"overlay names '{UserText.Shorten(id)}', which is no job or table. "
                        + "Give the id of a search, a forecast or a table of kind limits."
                );
            job.Require(ResultKind.Limits);
            RequireSame(model, job.Model, id);
            sources.Add(new LimitSource(job.Provenance.Name ?? $"Job {id}", job, null));
        }

        return sources;
    }

    /// <summary>
    /// Takes JOB/INDEX, JOB for the same index of another job, or INDEX for another segment of the same job.
    /// </summary>
    public async Task<SpectrumChoice> FindSpectrumAsync(IReadOnlyList<string> ids, SpectrumChoice own)
    {
        var other = (ids is [var only] ? only.Split('/') : []) switch
        {
            [var text] when int.TryParse(text, out var index) => own with { Index = index },
            [var id] => own with { Job = await results.OpenAsync(id) },
            [var id, var text] when int.TryParse(text, out var index) => new SpectrumChoice(
                await results.OpenAsync(id),
                index
            ),
            _ => throw RefusalException.Malformed(
                $"overlay is '{UserText.Shorten(string.Join(',', ids))}'. "
                    + $"Give one other spectrum as JOB/INDEX, such as {own.Job.Id}/0."
            ),
        };
        other.Job.Require(ResultKind.Spectrum, other.Index);
        return other;
    }

    /// <summary>The scalar has two couplings, and a table that names none is of the first.</summary>
    private static SignalModel ModelOf(LimitCurve curve) =>
        SignalModels.All.FirstOrDefault(model => model.Convention.Symbol.Ascii == curve.OtherCoupling)
        ?? SignalModels.Default;

    private static void RequireSame(SignalModel own, SignalModel other, string id) =>
        InputException.Require(
            own == other,
            $"overlay names {id}, a limit for the model {other.Name}, but this job's model is {own.Name}, and no "
                + "factor converts one coupling to the other. Overlay limits of the same model. "
                + $"A table says which it holds in its header, such as '# mass [eV] {own.Convention.Symbol.Ascii}'."
        );
}
