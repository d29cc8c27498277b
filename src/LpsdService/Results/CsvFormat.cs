using System.IO.Pipelines;

namespace LpsdService.Results;

/// <summary>One plain header row, then the rows, with an empty field where there is no value.</summary>
internal sealed class CsvFormat : IResultFormat
{
    private const int BlockRows = 2048;

    public string Name => "csv";

    public bool Supports(ResultKind kind) => kind != ResultKind.Candidate;

    public async Task WriteAsync(ResultRequest request, HttpResponse response)
    {
        if (request.Kind is not (ResultKind.Spectrum or ResultKind.Limits))
        {
            var text = DocumentTable.ToCsv(request.Job.ReadDocument(request.Kind, request.Index, request.Selection));
            request.Describe(response, "text/csv", "csv");
            await response.WriteAsync(text);
            return;
        }

        using var view = request.OpenColumns();
        request.Describe(response, "text/csv", "csv", view);
        await response.StartAsync();
        response.BodyWriter.WriteText(string.Join(',', view.Columns.Select(column => column.Name)) + "\n");
        double[][] blocks = [.. view.Columns.Select(_ => new double[BlockRows])];
        for (var row = 0; row < view.Rows; row += BlockRows)
        {
            WriteRows(response.BodyWriter, view, row, Math.Min(BlockRows, view.Rows - row), blocks);
            await response.BodyWriter.FlushAsync(response.HttpContext.RequestAborted);
        }
    }

    private static void WriteRows(PipeWriter body, ColumnView view, int firstRow, int count, double[][] blocks)
    {
        bool[] isInteger = [.. view.Columns.Select(column => column.IsInteger)];
        for (var column = 0; column < blocks.Length; column++)
        {
            view.Read(view.Columns[column].Name, firstRow, blocks[column].AsSpan(0, count));
        }

        var text = body.GetSpan(count * blocks.Length * NumberText.MaxBytes);
        var length = 0;
        for (var row = 0; row < count; row++)
        {
            for (var column = 0; column < blocks.Length; column++)
            {
                length += NumberText.Write(blocks[column][row], isInteger[column], [], text[length..]);
                text[length++] = (byte)(column + 1 < blocks.Length ? ',' : '\n');
            }
        }

        body.Advance(length);
    }
}
