using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Lpsd;
using LpsdService.Common;
using Microsoft.Extensions.Http.Resilience;
using Polly;

namespace LpsdService.Catalog.Archive;

/// <summary>What receives the body of an answer, and can ask for the rest after an interruption.</summary>
internal interface ITransfer
{
    /// <summary>The bytes that a further request need not bring again.</summary>
    long KeptBytes { get; }

    void Prepare(HttpRequestHeaders request);

    /// <summary>Throws <see cref="HttpRequestException"/> to have the request sent again.</summary>
    /// <returns>Where the body goes, and how many bytes it may have.</returns>
    Task<(Stream Target, long MostBytes)> BeginAsync(HttpResponseMessage response, CancellationToken cancellation);
}

/// <summary>
/// All of the service's requests to another server. They go to the configured archive alone: an address from a listing
/// gives only its path, and a redirect is followed only within the archive.
/// </summary>
internal sealed class ArchiveClient(LpsdOptions service) : IDisposable
{
    public const string OffMessage =
        "The archive is switched off. Set Lpsd__Gwosc__Url to its address, or import files that you have downloaded.";

    private const int MostRedirects = 5;
    private const int BufferBytes = 1 << 18;

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly GwoscOptions options = service.Gwosc;

    private readonly HttpClient http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(15),
        }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { { "User-Agent", "LpsdService" } },
    };

    public Uri Root => options.Address ?? throw new InputException(OffMessage);

    /// <summary>Where the configured archive has the file that a listing names, whichever server that gives.</summary>
    public Uri AddressOf(Uri listed)
    {
        var (root, path) = (Root, "/" + listed.AbsolutePath.TrimStart('/'));
        var isWithin = path.StartsWith(root.AbsolutePath, StringComparison.Ordinal);
        return new Uri(root.GetLeftPart(UriPartial.Authority) + (isWithin ? path : root.AbsolutePath + path[1..]));
    }

    /// <param name="route">Without a leading slash.</param>
    /// <returns>Null if the archive has no such route.</returns>
    public async Task<T?> GetJsonAsync<T>(string route, int attempts, CancellationToken cancellation)
        where T : class
    {
        var address = new Uri(Root.AbsoluteUri + route);
        using var body = new SmallAnswer();
        try
        {
            return await GetAsync(address, body, attempts, cancellation) ? body.AsJson<T>() : null;
        }
        catch (JsonException)
        {
            throw new InputException(
                $"The answer of {address} is not what GWOSC's interface gives. Check Lpsd__Gwosc__Url."
            );
        }
    }

    /// <summary>
    /// Tries again after time-outs, dropped connections and the statuses 408, 429 and 5xx, with growing pauses or as
    /// Retry-After says. Throws <see cref="InputException"/> when it gives up.
    /// </summary>
    /// <returns>False if the archive has nothing at this address.</returns>
    public async Task<bool> GetAsync(Uri address, ITransfer transfer, int attempts, CancellationToken cancellation)
    {
        var retries = new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(
                new HttpRetryStrategyOptions
                {
                    MaxRetryAttempts = attempts - 1,
                    Delay = TimeSpan.FromSeconds(options.RetrySeconds),
                    MaxDelay = LongestPause,
                }
            )
            .Build();
        var mostKept = transfer.KeptBytes;

        async ValueTask<HttpResponseMessage> AttemptAsync(CancellationToken token)
        {
            while (true)
            {
                try
                {
                    return await ExchangeAsync(address, transfer, token);
                }
                catch (HttpRequestException) when (transfer.KeptBytes > mostKept)
                {
                    // A connection that has brought new bytes is not held against the download.
                    mostKept = transfer.KeptBytes;
                }
            }
        }

        InputException Failure(string cause) =>
            new(
                $"The archive did not deliver {address}: "
                    + $"{cause} Post the job again when it does; finished work is kept."
            );

        try
        {
            using var response = await retries.ExecuteAsync(AttemptAsync, cancellation);
            return response.IsSuccessStatusCode
                || (
                    response.StatusCode is HttpStatusCode.NotFound or HttpStatusCode.Gone
                        ? false
                        : throw Failure($"It answered with the status {(int)response.StatusCode}.")
                );
        }
        catch (HttpRequestException exception)
        {
            throw Failure($"{attempts} attempts in a row failed, the last with '{exception.Message}'.");
        }
    }

    public void Dispose() => http.Dispose();

    private async Task<HttpResponseMessage> ExchangeAsync(
        Uri address,
        ITransfer transfer,
        CancellationToken cancellation
    )
    {
        for (var redirects = 0; ; redirects++)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, address);
            transfer.Prepare(request.Headers);
            var response = await WithinStallAsync(
                token => new ValueTask<HttpResponseMessage>(
                    http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, token)
                ),
                cancellation
            );

            // Only its status and headers are needed afterwards.
            using var body = response.Content;
            if ((int)response.StatusCode / 100 == 3 && response.Headers.Location is { } location)
            {
                address = Redirected(address, location, redirects);
                continue;
            }

            if (response.IsSuccessStatusCode || response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            {
                var (target, mostBytes) = await transfer.BeginAsync(response, cancellation);
                await CopyAsync(await body.ReadAsStreamAsync(cancellation), target, mostBytes, address, cancellation);
            }

            return response;
        }
    }

    private Uri Redirected(Uri from, Uri location, int redirects)
    {
        InputException.Require(
            redirects < MostRedirects,
            $"The archive redirects {from} in a circle. Check Lpsd__Gwosc__Url."
        );
        return
            Uri.TryCreate(from, location, out var to)
            && (to.Scheme, to.IdnHost, to.Port) == (Root.Scheme, Root.IdnHost, Root.Port)
            ? to
            : throw new InputException(
                $"The archive redirects {from} to '{UserText.Shorten(location.OriginalString)}', and the service "
                    + $"contacts no other server than {Root}. If the archive has moved, set Lpsd__Gwosc__Url to its "
                    + "new address."
            );
    }

    private async Task CopyAsync(
        Stream body,
        Stream target,
        long mostBytes,
        Uri address,
        CancellationToken cancellation
    )
    {
        var buffer = new byte[BufferBytes];
        while (await WithinStallAsync(token => body.ReadAsync(buffer, token), cancellation) is > 0 and var count)
        {
            if ((mostBytes -= count) < 0)
            {
                throw new InputException(
                    $"The archive sends far more for {address} than it can hold. Check Lpsd__Gwosc__Url."
                );
            }

            target.Write(buffer, 0, count);
        }
    }

    /// <summary>Turns silence and a broken connection into the fault that is tried again.</summary>
    private async Task<T> WithinStallAsync<T>(
        Func<CancellationToken, ValueTask<T>> receive,
        CancellationToken cancellation
    )
    {
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stall.CancelAfter(TimeSpan.FromSeconds(options.StallSeconds));
        try
        {
            return await receive(stall.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new HttpRequestException($"Nothing came for {options.StallSeconds} s");
        }
        catch (IOException exception)
        {
            throw new HttpRequestException(exception.Message, exception);
        }
    }

    /// <summary>A listing. One that is cut short is asked for again as a whole.</summary>
    private sealed class SmallAnswer : ITransfer, IDisposable
    {
        /// <summary>The links of a year take about 10 MB.</summary>
        private const long MostBytes = 128 << 20;

        private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
        {
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };

        private readonly MemoryStream bytes = new();

        public long KeptBytes => 0;

        public void Prepare(HttpRequestHeaders request) => bytes.SetLength(0);

        public Task<(Stream, long)> BeginAsync(HttpResponseMessage response, CancellationToken cancellation) =>
            Task.FromResult<(Stream, long)>((bytes, MostBytes));

        public T AsJson<T>() => JsonSerializer.Deserialize<T>(bytes.ToArray(), Format) ?? throw new JsonException();

        public void Dispose() => bytes.Dispose();
    }
}
