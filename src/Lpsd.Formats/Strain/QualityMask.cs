using System.Text.RegularExpressions;
using Lpsd.Timing;

namespace Lpsd.Formats.Strain;

/// <summary>The meaning of GWOSC's two masks. A set bit says that a second passes a test, such as CBC_CAT1.</summary>
/// <remarks>
/// A failure of category 1 marks a severe problem, and such times are not to be searched (gwosc.org/S6). Each search
/// group keeps its own list of them, and none is for dark matter, so a second must pass all that the mask has.
/// </remarks>
internal static partial class QualityMask
{
    private const string DataBit = "DATA";

    /// <summary>Masks of O1 to O3 have the first seven, and those of O4 all.</summary>
    private static readonly string[] UsualTests =
    [
        DataBit,
        "CBC_CAT1",
        "CBC_CAT2",
        "CBC_CAT3",
        "BURST_CAT1",
        "BURST_CAT2",
        "BURST_CAT3",
        "STOCH_CAT1",
        "CW_CAT1",
    ];

    /// <summary>Some files of O4 have such a bit cleared from end to end, while they pass every other test.</summary>
    private static readonly string[] MayBeUnfilled = ["STOCH_CAT1", "CW_CAT1"];

    private static readonly string[] UsualInjections =
    [
        "NO_CBC_HW_INJ",
        "NO_BURST_HW_INJ",
        "NO_DETCHAR_HW_INJ",
        "NO_CW_HW_INJ",
        "NO_STOCH_HW_INJ",
    ];

    /// <summary>The first detectors' runs, up to 2011, had other bits.</summary>
    private static readonly GpsTime UsualBitsFrom = GpsTime.FromSeconds(1_000_000_000);

    public static DataQuality OfTests(FlagSeries mask)
    {
        var names = NamesOf(mask, UsualTests);
        var tests = names.Index().Where(bit => Category1().IsMatch(bit.Item)).ToList();

        // Without names, a bit that is never set cannot be told from one that the mask does not have.
        var isNamed = mask.BitNames.Count > 0;
        var applied = tests.FindAll(bit => mask.IsEverSet(bit.Index) || (isNamed && !MayBeUnfilled.Contains(bit.Item)));
        var unfilled = tests.Except(applied).Select(bit => bit.Item).ToList();

        var dataBit = Math.Max(0, names.IndexOf(DataBit));
        var missing = new SegmentList(mask.Where(dataBit, isSet: false));
        var failed = new SegmentList(applied.SelectMany(bit => mask.Where(bit.Index, isSet: false)));
        List<string> warnings = [];
        if (isNamed && unfilled.Count > 0)
        {
            warnings.Add(
                $"No second of the quality mask passes {string.Join(" or ", unfilled)}, which is taken as not filled "
                    + "in and leaves nothing out. If the run's segment lists say otherwise, give those times in vetoes."
            );
        }
        else if (applied.Count == 0)
        {
            warnings.Add(
                "The quality mask has no CAT1 bits, so times with known severe problems are not left out. "
                    + "Give them in vetoes."
            );
        }

        return new DataQuality(
            [
                new BadTimes("the quality mask's DATA bit is cleared", missing) { AreGaps = true },
                new BadTimes("the quality mask marks them as failing CAT1", failed),
            ],
            [],
            warnings
        );
    }

    public static DataQuality OfInjections(FlagSeries mask) =>
        DataQuality.Unknown with
        {
            Injections = [.. Injections(mask, NamesOf(mask, UsualInjections).Index())],
        };

    /// <summary>
    /// An injection is on where a bit such as NO_CW_HW_INJ is cleared, or in early runs where one such as HW_BURST is
    /// set.
    /// </summary>
    public static IEnumerable<HardwareInjection> Injections(
        FlagSeries flags,
        IEnumerable<(int Index, string Name)> bits
    ) =>
        from bit in bits
        let name = InjectionName().Match(bit.Name)
        where name.Success
        from span in new SegmentList(flags.Where(bit.Index, isSet: !name.Groups["absent"].Success)).Spans
        select new HardwareInjection(name.Groups["kind"].Value, span);

    /// <summary>In frames, GWOSC lists the bits in place of a unit: 0:DATA 1:CBC_CAT1 and so on.</summary>
    public static List<string> BitNamesIn(string unit)
    {
        var listed = ListedBit().Matches(unit).Take(8 * sizeof(long)).ToList();
        var isInOrder = listed.Index().All(bit => bit.Item.Groups["bit"].Value == $"{bit.Index}");
        return isInOrder ? listed.ConvertAll(bit => bit.Groups["name"].Value) : [];
    }

    private static List<string> NamesOf(FlagSeries mask, string[] usual) =>
        [.. mask.BitNames.Count > 0 || mask.Start < UsualBitsFrom ? mask.BitNames : usual];

    [GeneratedRegex("(?:^|_)CAT1$")]
    private static partial Regex Category1();

    [GeneratedRegex(@"\b(?<bit>[0-9]{1,2}):(?<name>\w+)")]
    private static partial Regex ListedBit();

    [GeneratedRegex("^(?<absent>NO_)?(?:HW_)?(?<kind>[A-Z0-9_]{1,30}?)(?:_HW_INJ)?$")]
    private static partial Regex InjectionName();
}
