namespace Lpsd.Validation;

/// <summary>Prints a Markdown table row by row, as the rows are measured.</summary>
internal static class Table
{
    public static void Begin(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Console.WriteLine("|" + string.Concat(headings.Select(_ => "---|")));
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Percent(double share, int decimals = 1) => (100 * share).ToString($"F{decimals}", null) + "%";
}
