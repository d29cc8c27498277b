using Lpsd.Formats.Tables;

namespace Lpsd.Formats.Tests;

public sealed class ResponsePhaseTests : TableTest
{
    [Theory]
    [InlineData("f A phase\n10 1e6 0\n100 2e6 -1.5707963\n", null)]
    [InlineData("# Frequency [Hz] Phase [deg] Response\n100 -90 2e6\n10 0 1e6\n", null)]
    [InlineData("freq,amp,Phase (°)\n0,0,0\n10,1e6,0\n100,2e6,-90\n", null)]
    [InlineData("f H1 H1_phase_deg L1 L1_phase_deg\n10 3e6 5 1e6 0\n100 4e6 6 2e6 -90\n", "4")]
    public void PhasesAreFoundByTheirHeading(string text, string? column)
    {
        var (magnitudes, phases) = Read(TableKind.Response, text, column).ToResponse();

        Assert.Equal([1e6, 2e6], magnitudes.Values.ToArray());
        Assert.Equal([0, -0.5], phases!.Select(phase => Math.Round(phase / Math.PI, 6)));
    }

    [Theory]
    [InlineData("freq amp error\n10 1e6 0.1\n100 2e6 0.2\n", null)]
    [InlineData("10 1e6 0.1\n100 2e6 0.2\n", "2")]
    [InlineData("f H1 L1 phase\n10 1e6 3e6 0.1\n100 2e6 4e6 0.2\n", "H1")]
    public void NoOtherColumnIsTakenForThem(string text, string? column) =>
        Assert.Equal(
            [
                [10, 100],
                [1e6, 2e6],
            ],
            Read(TableKind.Response, text, column).Columns
        );

    [Theory]
    [InlineData("f A phase\n10 1e6 180\n100 2e6 180\n", "phase_deg or phase_rad")]
    [InlineData("f A phase\n10 1e6 0\n100 2e6 nan\n", "Give a phase in each row")]
    [InlineData("f phase\n10 1\n100 2\n", "no curve")]
    public void DoubtfulPhasesAreRefused(string text, string remedy) =>
        Assert.Contains(remedy, Refusal(TableKind.Response, text));
}
