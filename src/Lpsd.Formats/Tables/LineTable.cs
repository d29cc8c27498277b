using System.Text;
using Lpsd.DarkMatter;
using Lpsd.Formats.Text;

namespace Lpsd.Formats.Tables;

/// <summary>Known lines: bands from a low to a high frequency, or the seven columns in which LIGO lists lines and combs.</summary>
internal static class LineTable
{
    private const int Singlet = 0;
    private const int ScalingComb = 2;
    private const int MaxDescriptionLength = 200;

    public static TableContent Read(TextRows rows)
    {
        if (rows.Columns is not (2 or 7))
        {
            throw TableReader.WrongColumns(rows, TableKind.Lines);
        }

        return new TableContent { Lines = [.. rows.Each(mayHaveMore: true).Select(row => rows.Columns == 2 ? Band(row) : Comb(row))] };
    }

    private static KnownLine Band(TextRows row)
    {
        var (low, high) = (row.Numbers[0], row.Numbers[1]);
        return low >= 0 && high >= low && double.IsFinite(high) && row.Numbers.Count < 7
            ? KnownLine.Band(low, high, Description(row))
            : throw row.Error("is no band. Give the low frequency and then the high one, not a width, and do not mix bands with rows of seven columns.");
    }

    private static KnownLine Comb(TextRows row)
    {
        if (row.Numbers.ToArray() is not [>= 0 and < 1e9 and var spacing, 0 or 1 or 2, > -1e9 and < 1e9 and var offset, var first, var last, >= 0 and < 1e9 and var left, >= 0 and < 1e9 and var right, ..]
            || !(double.IsInteger(first) && double.IsInteger(last) && first >= 0 && first <= last && last <= int.MaxValue))
        {
            throw row.Error("is no line or comb. Give the spacing, the type (0, 1 or 2), the offset, the first and last harmonic in order, and two widths that are not negative.");
        }

        // A single line lies at the first column's frequency, whatever its row says of harmonics.
        return row.Numbers[1] == Singlet
            ? new KnownLine(spacing, offset, 1, 1, left, right, WidthsScale: false, Description(row))
            : new KnownLine(spacing, offset, (long)first, (long)last, left, right, WidthsScale: row.Numbers[1] == ScalingComb, Description(row));
    }

    private static string Description(TextRows row) => string.Concat(row.Text(row.Columns).EnumerateRunes().Where(letter => !Rune.IsControl(letter)).Take(MaxDescriptionLength)).Trim();
}
