using Lpsd.Spectra;

namespace Lpsd.Conditioning;

/// <summary>Where a detector's strain is calibrated, and not yet lowered by the anti-aliasing filter.</summary>
internal static class ValidBands
{
    /// <summary>
    /// Against the 16 kHz file of GW150914, GWOSC's 4096 Hz file has 0.987 of the amplitude at 0.4 of its rate, and
    /// 0.786 at 0.415. Other decimators are much alike.
    /// </summary>
    public const double ShareOfRate = 0.4;

    /// <summary>GEO 600's files at 4096 Hz are valid to 1620 Hz.</summary>
    private const double GeoShareOfRate = 1620.0 / 4096;

    /// <summary>GWOSC states these bands, Virgo's for O3. Other detectors are held to LIGO's.</summary>
    public static FrequencyBand Of(string detector, double sampleRate)
    {
        var (low, high) = detector switch
        {
            "V1" => (20, 2000),
            "K1" => (30, 1500),
            "G1" => (40, 6000),
            _ => (10, 5000),
        };
        return new FrequencyBand(low, Math.Min(high, sampleRate * (detector == "G1" ? GeoShareOfRate : ShareOfRate)));
    }

    /// <summary>For each end at which the analysed band leaves the valid one.</summary>
    public static IEnumerable<string> Warnings(
        string detector,
        double sampleRate,
        FrequencyBand band,
        FrequencyBand analysed,
        bool isSearch
    )
    {
        var strain = $"{detector} strain at {sampleRate} Hz";
        var outcome =
            (isSearch ? "It gives no limit there." : "Its spectrum there is not that of the true strain.")
            + $" detectors.{detector}.validBand sets the band.";
        if (band.StartsAbove(analysed.Low))
        {
            yield return $"The job starts at {analysed.Low} Hz, but the valid band of {strain} starts at {band.Low:G6} "
                + $"Hz, and it is not calibrated below. {outcome}";
        }

        if (band.EndsBelow(analysed.High))
        {
            yield return $"The job reaches {analysed.High} Hz, but the valid band of {strain} ends at {band.High:G6} "
                + $"Hz. Above, it is not calibrated, or the anti-aliasing filter lowers signal and noise. {outcome}";
        }
    }
}
