using LpsdService.Storage;

namespace LpsdService.Tests.Results;

public sealed class ColumnFileTests
{
    [Fact]
    public void CompactColumnsTakeLessRoomAndKeepEveryDigit()
    {
        const int Rows = 70_000;
        Func<int, double>[] columns =
        [
            row => row % 65_536,
            row => row,
            row =>
                row == 9 ? double.NaN
                : row == 10 ? -0.0
                : 1,
            row => row == Rows - 1 ? 0.1 : 1,
            row => 1e-46 * row,
        ];
        using var folder = new TemporaryFolder();

        AtomicFile.Write(folder.File("all"), stream =>
            ColumnFile.WriteCompact(
                stream,
                Rows,
                [.. columns.Select((column, index) => ($"{index}", ColumnFile.From(column)))]
            )
        );

        using var file = new ColumnFile(folder.File("all"));
        Assert.Equal(2 + 4 + 4 + 8 + 8, new FileInfo(folder.File("all")).Length / Rows);
        foreach (var (index, column) in columns.Index())
        {
            var values = new double[Rows - 3];
            file.Read($"{index}", 3, values);
            Assert.True(Enumerable.Range(3, values.Length).Select(column).SequenceEqual(values));
        }
    }
}
