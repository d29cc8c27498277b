using System.Security.Cryptography;
using System.Text;

namespace LpsdService.Common;

/// <summary>Ids of datasets, tables and jobs, which also name their folders.</summary>
internal static class Ids
{
    private const int Length = 16;

    /// <summary>Starts with a letter and holds no 'e', so that no spreadsheet takes it for a number.</summary>
    public static string New() =>
        RandomNumberGenerator.GetString("abcdfghjkmnpqrstuvwxyz", 1)
        + RandomNumberGenerator.GetString("abcdfghjkmnpqrstuvwxyz23456789", Length - 1);

    /// <summary>The same for the same text.</summary>
    public static string From(string text) =>
        string.Concat(
            SHA256.HashData(Encoding.UTF8.GetBytes(text)).Take(Length).Select(digit => (char)('k' + (digit % 16)))
        );

    public static bool IsWellFormed(string text) =>
        text.Length == Length && text.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter));
}
