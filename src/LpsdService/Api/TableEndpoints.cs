using Lpsd.Formats.Tables;
using LpsdService.Api.Http;
using LpsdService.Catalog;
using LpsdService.Common;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Api;

/// <param name="Kind">response, asd, calibration, lines, segments or limits.</param>
/// <param name="Name">A label.</param>
/// <param name="Column">The curve to take of a response, ASD or limit: its name, or its number from 1.</param>
/// <param name="Flag">The flag to take of a segment list: its name, or its number from 1.</param>
internal sealed record TableUploadQuery(
    [FromQuery(Name = "kind")] string? Kind,
    [FromQuery(Name = "name")] string? Name,
    [FromQuery(Name = "column")] string? Column,
    [FromQuery(Name = "flag")] string? Flag
);

/// <param name="Rows">The number of rows.</param>
/// <param name="Sha256">The checksum of the uploaded file.</param>
internal sealed record TableView(string Id, string? Name, TableKind Kind, int Rows, string Sha256, DateTime CreatedAt)
{
    public static TableView Of(Table table) =>
        new(table.Id, table.Name, table.Kind, table.Rows, table.Sha256, table.CreatedAt);
}

internal static class TableEndpoints
{
    public static void MapTables(this RouteGroupBuilder api)
    {
        var tables = api.MapGroup("/tables").WithTags("Tables");
        tables
            .MapPost("", UploadAsync)
            .AcceptsUpload()
            .WithSummary("Upload a response, ASD, calibration envelope, line list, segment list or published limit");
        tables.MapGet("", ListAsync).WithSummary("List tables, newest first, of all kinds or of one");
        tables
            .MapGet("/{id}", async (string id, LpsdDbContext db) => TableView.Of(await db.RequireTableAsync(id)))
            .WithSummary("A table");
        tables.MapGet("/{id}/rows", RowsAsync).WithSummary("The table as it was read, as an object of columns");
        tables.MapDelete("/{id}", DeleteAsync).WithSummary("Delete a table");
    }

    private static async Task<Created<TableView>> UploadAsync(
        [AsParameters] TableUploadQuery query,
        HttpRequest request,
        LpsdDbContext db,
        TableStore store,
        DataDirectory data,
        LpsdOptions settings
    )
    {
        var (kind, name) = (KindNamed(query.Kind), UserText.CheckName(query.Name));
        var choice = ChoiceOf(query, kind);
        using var scratch = data.NewScratchFolder();
        var upload = await Uploads.ReceiveAsync(
            request,
            data,
            scratch,
            Math.Min(TableReader.MaxBytes, settings.Limits.UploadMiB << 20)
        );
        var id = Uploads.IdFor(request, upload);
        var table = await db.AddOnceAsync(id, () =>
            Uploads.ReadAsync(() => store.Ingest(id, name, kind, choice, upload))
        );
        return TypedResults.Created($"{Routes.Api}/tables/{id}", TableView.Of(table));
    }

    private static Task<Page<TableView>> ListAsync([AsParameters] PageQuery page, string? kind, LpsdDbContext db)
    {
        TableKind? wanted = kind is null ? null : KindNamed(kind);
        var tables = db.Tables.AsNoTracking().Where(table => wanted == null || table.Kind == wanted);
        return tables
            .OrderByDescending(table => table.CreatedAt)
            .ThenBy(table => table.Id)
            .ToPageAsync(page, TableView.Of);
    }

    private static async Task<Dictionary<string, object>> RowsAsync(string id, LpsdDbContext db, TableStore store)
    {
        var table = await db.RequireTableAsync(id);
        var content = store.Load(table, table.Kind);
        Dictionary<string, object> Named(params string[] names) =>
            names.Zip(content.Columns).ToDictionary(column => column.First, column => (object)column.Second);
        return table.Kind switch
        {
            TableKind.Response => Named("frequency", "response", "phase"),
            TableKind.Asd => Named("frequency", "asd"),
            TableKind.Calibration => Named("frequency", "median", "minus1", "plus1"),
            TableKind.Limits => Named("mass", "coupling"),
            TableKind.Segments => new()
            {
                ["gpsStart"] = content.Spans.Select(span => span.Start),
                ["gpsEnd"] = content.Spans.Select(span => span.End),
            },
            _ => new()
            {
                ["offset"] = content.Lines.Select(line => line.Offset),
                ["spacing"] = content.Lines.Select(line => line.Spacing),
                ["firstIndex"] = content.Lines.Select(line => line.FirstIndex),
                ["lastIndex"] = content.Lines.Select(line => line.LastIndex),
                ["leftWidth"] = content.Lines.Select(line => line.LeftWidth),
                ["rightWidth"] = content.Lines.Select(line => line.RightWidth),
                ["widthsScale"] = content.Lines.Select(line => line.WidthsScale),
                ["description"] = content.Lines.Select(line => line.Description),
            },
        };
    }

    private static Task<NoContent> DeleteAsync(string id, LpsdDbContext db, DataDirectory data) =>
        db.DeleteWithFolderAsync(db.Tables.Where(table => table.Id == id), "table", id, data.TableFolder(id));

    private static string? ChoiceOf(TableUploadQuery query, TableKind kind)
    {
        string? Given(string parameter, string? value, params TableKind[] kinds)
        {
            if (string.IsNullOrWhiteSpace(value))
            {
                return null;
            }

            return kinds.Contains(kind)
                ? value
                : throw RefusalException.Malformed(
                    $"The query parameter '{parameter}' is not for a table of the kind {Spelling.Of(kind)}, "
                        + $"but for {string.Join(", ", kinds.Select(other => Spelling.Of(other)))}. Leave it out."
                );
        }

        var column = Given("column", query.Column, TableKind.Response, TableKind.Asd, TableKind.Limits);
        return Given("flag", query.Flag, TableKind.Segments) ?? column;
    }

    private static TableKind KindNamed(string? name)
    {
        var kinds = Enum.GetValues<TableKind>()
            .ToDictionary(kind => Spelling.Of(kind), StringComparer.OrdinalIgnoreCase);
        return kinds.TryGetValue(name ?? "", out var kind)
            ? kind
            : throw RefusalException.Malformed(
                $"The query parameter 'kind' is {(name is null ? "missing" : $"'{UserText.Shorten(name)}'")}. "
                    + $"Give one of {string.Join(", ", kinds.Keys)}."
            );
    }
}
