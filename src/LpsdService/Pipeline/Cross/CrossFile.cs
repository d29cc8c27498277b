using System.Numerics;
using Lpsd.Spectra;
using LpsdService.Artifacts;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Cross;

/// <summary>One bin of a segment's cross-spectrum, or of the average.</summary>
internal readonly record struct CrossBin(
    double Psd1,
    double Psd2,
    Complex Csd,
    double Sections,
    double EffectiveSections
);

/// <summary>Writes and reads the columns of a cross-spectrum.</summary>
internal static class CrossFile
{
    private const int BlockRows = 8192;

    private static readonly (Column Column, Func<CrossBin, double> ValueOf)[] Stored =
    [
        (CrossColumns.Psd1, bin => bin.Psd1),
        (CrossColumns.Psd2, bin => bin.Psd2),
        (CrossColumns.CsdReal, bin => bin.Csd.Real),
        (CrossColumns.CsdImag, bin => bin.Csd.Imaginary),
        (CrossColumns.Coherence, bin => Coherence.Of(bin.Csd, bin.Psd1, bin.Psd2)),
        (CrossColumns.Phase, bin => Coherence.PhaseOf(bin.Csd)),
        (ResultColumns.Sections, bin => bin.Sections),
        (CrossColumns.EffectiveSections, bin => bin.EffectiveSections),
    ];

    public static long Bytes(int bins) => (long)Stored.Length * sizeof(double) * bins;

    public static void Write(Stream stream, int rows, Func<int, CrossBin> binAt) =>
        ColumnFile.Write(
            stream,
            rows,
            [.. Stored.Select(stored => (stored.Column.Name, ColumnFile.From(row => stored.ValueOf(binAt(row)))))]
        );

    /// <summary>The rows in order, read a block at a time.</summary>
    public static IEnumerable<CrossBin> Read(string path)
    {
        using var file = new ColumnFile(path);
        for (long start = 0; start < file.Rows; start += BlockRows)
        {
            double[] Block(Column column)
            {
                var values = new double[Math.Min(BlockRows, file.Rows - start)];
                file.Read(column.Name, start, values);
                return values;
            }

            var (psd1, psd2) = (Block(CrossColumns.Psd1), Block(CrossColumns.Psd2));
            var (real, imaginary) = (Block(CrossColumns.CsdReal), Block(CrossColumns.CsdImag));
            var (sections, effective) = (Block(ResultColumns.Sections), Block(CrossColumns.EffectiveSections));
            for (var row = 0; row < psd1.Length; row++)
            {
                yield return new CrossBin(
                    psd1[row],
                    psd2[row],
                    new Complex(real[row], imaginary[row]),
                    sections[row],
                    effective[row]
                );
            }
        }
    }
}
