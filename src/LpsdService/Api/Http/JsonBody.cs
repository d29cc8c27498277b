using System.Text.Json;
using LpsdService.Common;

namespace LpsdService.Api.Http;

/// <summary>A JSON request body, read under any content type, since <c>curl -d</c> sends that of a form.</summary>
internal static class JsonBody
{
    public static async Task<object> ReadAsync(HttpContext context, Type type)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        body.Position = 0;

        return body.Length > 0
            ? Read(body, type, "The body", " To send a file with curl, write -d @FILE.")
            : throw RefusalException.Malformed(
                "The request has no body. Send a JSON object; /swagger has an example for each route."
            );
    }

    /// <param name="subject">What a refusal calls the text.</param>
    /// <param name="hint">Ends the refusal of text that is no JSON.</param>
    public static object Read(Stream json, Type type, string subject, string hint = "")
    {
        // Windows PowerShell saves files as UTF-16, and Notepad with a byte order mark.
        using var reader = new StreamReader(json, detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd();
        if (string.IsNullOrWhiteSpace(text))
        {
            throw RefusalException.Malformed($"{subject} is blank. Give a JSON object.");
        }

        if (text.Contains('\uFFFD'))
        {
            throw RefusalException.Malformed(
                $"{subject} holds bytes that are not UTF-8, so its text would be garbled. Save it as UTF-8."
            );
        }

        try
        {
            using var document = JsonDocument.Parse(
                text,
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            return StrictJson.Read(document.RootElement, type);
        }
        catch (JsonException exception)
        {
            var cause = exception.Message.Split(" LineNumber:")[0];
            throw RefusalException.Malformed(
                $"{subject} is not valid JSON at line {exception.LineNumber + 1}, column "
                    + $"{exception.BytePositionInLine + 1}: {UserText.Shorten(cause)} Put names and text in double "
                    + $"quotes, and write numbers without NaN or Infinity.{hint}"
            );
        }
    }
}
