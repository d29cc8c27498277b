namespace Lpsd.Formats.Text;

/// <summary>How a file writes its rows, judged from its first lines.</summary>
/// <param name="SkippedFields">Fields before the data in every row: empty columns, and the row numbers that pandas and R add.</param>
/// <param name="Columns">The usual count of numbers at the start of a row; 0 if no line has enough.</param>
internal sealed record TextDialect(char Separator, char DecimalMark, int SkippedFields, int Columns)
{
    private static readonly char[] Separators = [FieldSplitter.Whitespace, ',', ';', '|'];

    public static TextDialect Detect(IReadOnlyList<string> lines, int minColumns)
    {
        // The right separator leaves the most digits inside numbers.
        var readings = Separators.Select(separator => new Reading(lines, separator, minColumns)).ToList();
        var best = readings.MaxBy(reading => reading.Digits)!;

        // 3,5 is one number or two. It is two where the first ones rise, as times do.
        if (readings[1] is { Columns: 2 } byComma && byComma.Digits == best.Digits && byComma.FirstColumnRises())
        {
            best = byComma;
        }

        var marks = best.Rows.SelectMany(row => row.Take(best.Columns)).Select(field => NumberText.MarkShownBy(field)).Where(mark => mark != NumberText.UnknownMark).ToList();
        var decimalMark = marks.Count == 0 ? NumberText.UnknownMark : marks.CountBy(mark => mark).MaxBy(count => count.Value).Key;
        var numbering = best.HasRowNumbers(minColumns) ? 1 : 0;
        return new TextDialect(best.Separator, decimalMark, best.EmptyColumns + numbering, best.Columns - numbering);
    }

    public static string[] Fields(string line, char separator)
    {
        var ranges = new List<Range>();
        FieldSplitter.Split(line, separator, ranges);
        return [.. ranges.Select(range => line[range])];
    }

    /// <summary>The lines as one separator would cut them.</summary>
    private sealed class Reading
    {
        private readonly string[] header;

        public Reading(IReadOnlyList<string> lines, char separator, int minColumns)
        {
            Separator = separator;
            var all = lines.Select(line => Fields(line, separator)).Where(fields => fields.Length > 0).ToList();
            var numeric = all.FindAll(fields => Numbers(fields.SkipWhile(field => field.Length == 0)) >= minColumns);

            // pandas writes the numbers of unnamed columns as their names, with none above the row numbers.
            var data = numeric.Count > 1 && numeric[0] is ["", "0", ..] && numeric[1] is ["0", ..] ? numeric[1..] : numeric;
            EmptyColumns = data.Select(fields => fields.TakeWhile(field => field.Length == 0).Count()).DefaultIfEmpty().Min();
            Rows = [.. data.Select(fields => fields[EmptyColumns..])];
            Columns = Rows.Count == 0 ? 0 : Rows.CountBy(Numbers).MaxBy(count => (count.Value, count.Key)).Key;
            Digits = Rows.Sum(row => row.Take(Numbers(row)).Sum(field => field.Count(char.IsAsciiDigit)));
            header = all.TakeWhile(fields => data.Count > 0 && fields != data[0]).LastOrDefault([]);
        }

        public char Separator { get; }

        public int EmptyColumns { get; }

        public List<string[]> Rows { get; }

        public int Columns { get; }

        public int Digits { get; }

        public bool FirstColumnRises()
        {
            var values = Rows.Select(row => NumberText.TryParse(row[0], '.', out var value) ? value : double.NaN).ToList();
            return values.Count > 2 && values.Zip(values.Skip(1)).All(pair => pair.Second > pair.First);
        }

        /// <summary>Whether the first column counts the rows, and the header has no name for it.</summary>
        public bool HasRowNumbers(int minColumns)
        {
            var isUnnamed = header.Length > EmptyColumns + 1 && (header[EmptyColumns] is "" or "index" || (Separator == FieldSplitter.Whitespace && header.Length == Columns - 1));
            return isUnnamed && Columns > minColumns && Enumerable.Range(0, 2).Any(first => Rows.Index().All(row => row.Item[0] == $"{first + row.Index}"));
        }

        private static int Numbers(IEnumerable<string> fields) => fields.TakeWhile(field => NumberText.IsNumber(field)).Count();
    }
}
