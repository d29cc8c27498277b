namespace LpsdService.Http;

/// <summary>A refusal with its HTTP status. The message gives the cause and the remedy. For 422, throw <see cref="Lpsd.InputException"/>.</summary>
internal sealed class ApiException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>When trying again may help.</summary>
    public TimeSpan? RetryAfter { get; init; }

    public static ApiException BadRequest(string message) => new(StatusCodes.Status400BadRequest, message);

    public static ApiException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    /// <param name="noun">"dataset", "table" or "job".</param>
    public static ApiException NotFound(string noun, string id) =>
        NotFound($"There is no {noun} with the id '{UserText.Shorten(id)}'. GET /api/v1/{noun}s lists them.");

    public static ApiException Conflict(string message) => new(StatusCodes.Status409Conflict, message);

    public static ApiException TooLarge(string message) => new(StatusCodes.Status413PayloadTooLarge, message);
}
