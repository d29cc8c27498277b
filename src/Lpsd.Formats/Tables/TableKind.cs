namespace Lpsd.Formats.Tables;

internal enum TableKind
{
    /// <summary>Frequency and the detector's dimensionless response to the field.</summary>
    Response,

    /// <summary>Frequency and noise in strain/√Hz.</summary>
    Asd,

    /// <summary>Frequency and the calibration factor with its ±1σ bounds.</summary>
    Calibration,

    /// <summary>Known instrumental lines and combs.</summary>
    Lines,

    /// <summary>GPS start and end times.</summary>
    Segments,

    /// <summary>A published limit: mass in eV and d_e.</summary>
    Limits,
}
