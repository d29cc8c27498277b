using Lpsd.Timing;

namespace Lpsd.Formats.Strain;

/// <summary>One of GWOSC's series of flags. A set bit means that all is well: data are present, or no injection is on.</summary>
internal sealed class QualityMask(GpsTime start, double sampleRate, double[] values)
{
    /// <summary>Over six weeks at the usual one value a second.</summary>
    public const int MaxLength = 1 << 22;

    private static readonly string[] UsualInjections = ["NO_CBC_HW_INJ", "NO_BURST_HW_INJ", "NO_DETCHAR_HW_INJ", "NO_CW_HW_INJ", "NO_STOCH_HW_INJ"];

    /// <param name="bitNames">The file's names for the bits; none if it has the usual ones.</param>
    public IEnumerable<GpsSpan> MissingData(List<string> bitNames) => WhereCleared(Math.Max(0, bitNames.IndexOf("DATA")));

    /// <inheritdoc cref="MissingData"/>
    public IEnumerable<HardwareInjection> Injections(IReadOnlyList<string> bitNames) =>
        from bit in (bitNames.Count > 0 ? bitNames : UsualInjections).Index()
        where bit.Item is { Length: <= 40 } name && name.StartsWith("NO_", StringComparison.Ordinal) && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
        from span in WhereCleared(bit.Index)
        select new HardwareInjection(bit.Item[3..].Replace("_HW_INJ", "", StringComparison.Ordinal), span);

    private IEnumerable<GpsSpan> WhereCleared(int bit)
    {
        bool IsCleared(int index) => index < values.Length && (((long)values[index] >> bit) & 1) == 0;

        for (var index = 0; index < values.Length; index++)
        {
            var first = index;
            while (IsCleared(index))
            {
                index++;
            }

            if (index > first)
            {
                yield return new GpsSpan(start.AddSamples(first, sampleRate), start.AddSamples(index, sampleRate));
            }
        }
    }
}
