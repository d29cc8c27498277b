using System.Security.Cryptography;
using Lpsd.Formats.Errors;
using LpsdService.Catalog;
using LpsdService.Common;
using LpsdService.Storage;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace LpsdService.Api.Http;

/// <summary>Streams a request's file, raw or in the multipart field <c>file</c>, to disk.</summary>
internal static class Uploads
{
    public static async Task<Upload> ReceiveAsync(
        HttpRequest request,
        DataDirectory data,
        ScratchFolder scratch,
        long maxBytes
    )
    {
        var cancellationToken = request.HttpContext.RequestAborted;
        RequireWithin(request.ContentLength ?? 0, maxBytes);
        data.RequireSpace(request.ContentLength ?? 0);
        if (FormBoundary(request) is not { } boundary)
        {
            return await SaveAsync(
                request.Body,
                request.GetTypedHeaders().ContentDisposition,
                scratch,
                maxBytes,
                cancellationToken
            );
        }

        try
        {
            var reader = new MultipartReader(boundary, request.Body, bufferSize: 1 << 16);
            Upload? upload = null;
            while (await reader.ReadNextSectionAsync(cancellationToken) is { } section)
            {
                // A field such as detector would otherwise be dropped without a word, and so would a second file.
                var disposition = section.GetContentDispositionHeader();
                upload =
                    upload is null && disposition?.Name == "file"
                        ? await SaveAsync(section.Body, disposition, scratch, maxBytes, cancellationToken)
                        : throw RefusalException.Malformed(
                            $"The form has the extra field '{UserText.Shorten(disposition?.Name.Value ?? "")}'. "
                                + "Send one file in the field 'file', and give parameters in the query, as in ?name=…."
                        );
            }

            return upload
                ?? throw RefusalException.Malformed(
                    "The form has no field 'file'. Send the file in it, as curl -F file=@FILE does."
                );
        }
        catch (Exception exception) when (IsMalformedForm(exception))
        {
            throw RefusalException.Malformed(
                "The multipart body is malformed or ends early. "
                    + "Send it as curl -F file=@FILE does, or send the file as the raw body."
            );
        }
    }

    /// <summary>Reads the file on a thread of its own, so that the pool keeps answering requests.</summary>
    public static async Task<T> ReadAsync<T>(Func<T> read)
    {
        try
        {
            return await Task.Factory.StartNew(
                read,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        catch (SizeLimitException exception)
        {
            throw RefusalException.TooLarge(exception.Message);
        }
    }

    /// <summary>
    /// A new id; or, under an <c>Idempotency-Key</c>, the same id whenever the same request is sent again.
    /// </summary>
    public static string IdFor(HttpRequest request, Upload upload) =>
        request.Headers["Idempotency-Key"].ToString() is { Length: > 0 } key
            ? Ids.From($"{key}\n{request.Path}{request.QueryString}\n{upload.FileName}\n{upload.Sha256}")
            : Ids.New();

    private static string? FormBoundary(HttpRequest request) =>
        MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
        && type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase)
        && type.Boundary.Length > 0
            ? HeaderUtilities.RemoveQuotes(type.Boundary).Value
            : null;

    /// <summary>The form's reader reports a missing end with the same type of exception as a full disk has.</summary>
    private static bool IsMalformedForm(Exception exception) =>
        exception is InvalidDataException
        || (exception is IOException && exception.Source == typeof(MultipartReader).Assembly.GetName().Name);

    private static async Task<Upload> SaveAsync(
        Stream body,
        ContentDispositionHeaderValue? disposition,
        ScratchFolder scratch,
        long maxBytes,
        CancellationToken cancellationToken
    )
    {
        var path = scratch.File("upload");
        using var file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        var bytes = 0L;
        ValueTask<int> FillAsync() =>
            body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellationToken);

        for (int count; (count = await FillAsync()) > 0; bytes += count)
        {
            RequireWithin(bytes + count, maxBytes);
            hash.AppendData(buffer, 0, count);
            RandomAccess.Write(file, buffer.AsSpan(0, count), bytes);
        }

        var fileName = (disposition?.FileNameStar.Value ?? disposition?.FileName.Value)?.Split('/', '\\')[^1];
        return new Upload(path, UserText.CheckName(fileName), bytes, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    private static void RequireWithin(long bytes, long maxBytes)
    {
        if (bytes > maxBytes)
        {
            throw RefusalException.TooLarge(
                $"The upload exceeds the limit of {maxBytes >> 20} MiB. Send a smaller file; "
                    + "strain of any size can be imported in place with POST /api/v1/datasets/import."
            );
        }
    }
}
