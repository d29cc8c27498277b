using Lpsd.Timing;
using LpsdService.Records;

namespace LpsdService.Catalog.Imports;

/// <summary>Files on the service's machine, to be read in place.</summary>
internal record ImportRequest
{
    /// <summary>Files, folders, globs or lists of frame files (.ffl, .lcf) under the import roots.</summary>
    public required IReadOnlyList<string> Paths { get; init; }

    /// <summary>Among files of several detectors, the one to take; for files that name none, their detector.</summary>
    public string? Detector { get; init; }

    /// <summary>A channel name or an HDF5 path, for files with several.</summary>
    public string? Channel { get; init; }

    /// <summary>In Hz, for files that do not give it.</summary>
    public double? SampleRate { get; init; }

    /// <summary>For a single file that does not give its start.</summary>
    public GpsTime? GpsStart { get; init; }

    /// <summary>The name of the new datasets.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// Whether to look at every sample now. Otherwise those of a large file whose mask gives its gaps are checked by
    /// the jobs that read them.
    /// </summary>
    public bool ReadSamples { get; init; }
}

/// <param name="Datasets">Not yet saved.</param>
internal sealed record ImportResult(IReadOnlyList<Dataset> Datasets, IReadOnlyList<string> Warnings);
