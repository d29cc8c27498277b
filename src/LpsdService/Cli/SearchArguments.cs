using Lpsd.DarkMatter;

namespace LpsdService.Cli;

/// <summary>What <c>lpsd-service search</c> was asked for. Each option overrides the request file.</summary>
/// <param name="Files">Files, folders or globs, as they were typed.</param>
internal sealed record SearchArguments(IReadOnlyList<string> Files, string Out)
{
    public double? FMin { get; init; }

    public double? FMax { get; init; }

    public SignalModel? Model { get; init; }

    public string? Detector { get; init; }

    public string? Channel { get; init; }

    public string? RequestFile { get; init; }
}
