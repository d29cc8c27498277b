using Lpsd;
using Lpsd.Conditioning;
using Lpsd.Matched.Layout;
using Lpsd.Spectra;
using LpsdService.Catalog.Recipes;
using LpsdService.Records;

namespace LpsdService.Pipeline.Matched;

/// <summary>Chooses the band of a matched search, in which each dataset counts only where it is valid.</summary>
internal static class MatchedBand
{
    /// <summary>Refuses an end at which no dataset is valid.</summary>
    public static FrequencyBand Resolve(SpectrumSettings asked, JobData data)
    {
        var (usable, usual) = (data.Datasets.ConvertAll(dataset => UsableBandOf(dataset, data)), new SpectrumOptions());

        // Simulations are exact up to the Nyquist frequency, but by default end where recorded strain would.
        var highest = data
            .Datasets.Zip(usable, (dataset, band) =>
                data.RulesOf(dataset).ValidBandOf(dataset) is null
                    ? ValidBands.ShareOfRate * dataset.SampleRate
                    : band.High
            )
            .Max();
        var tables = data.Datasets.Select(SimulationRecipe.TableBandOf).OfType<FrequencyBand>().ToList();
        var low = asked.FMin
            ?? tables.Select(table => table.Low).Append(usual.FMin).Append(usable.Min(band => band.Low)).Max();
        var high = asked.FMax ?? tables.Select(table => table.High).Append(usual.FMax).Append(highest).Min();

        foreach (var (field, frequency) in new[] { ("fMin", asked.FMin), ("fMax", asked.FMax) })
        {
            if (frequency is { } end && usable.TrueForAll(band => band.StartsAbove(end) || band.EndsBelow(end)))
            {
                throw new InputException(
                    $"{field} is {end} Hz, outside the valid band of every dataset: {Describe(data, usable)}. "
                        + $"Give an {field} within it, or leave it out. If the strain is calibrated further, "
                        + "say so in the detector's field validBand."
                );
            }
        }

        InputException.Require(
            low <= high,
            $"fMin is {low} Hz{(asked.FMin is null ? " by default" : "")}, and fMax is {high} Hz"
                + $"{(asked.FMax is null ? " by default" : "")}. Give both, with fMin from "
                + $"{MatchedGrid.LowestFrequency} Hz up to fMax. The data are valid here: {Describe(data, usable)}."
        );
        return new FrequencyBand(low, high);
    }

    /// <summary>For the datasets whose rate, and not their valid band, ends within the band.</summary>
    public static IEnumerable<string> Warnings(FrequencyBand band, JobData data) =>
        from dataset in data.Datasets
        let usable = UsableBandOf(dataset, data)
        where usable.EndsBelow(band.High) && usable != data.RulesOf(dataset).ValidBandOf(dataset)
        select $"The job reaches {band.High} Hz, but {dataset.Detector} strain at {dataset.SampleRate} Hz ends at its "
            + $"Nyquist frequency, {usable.High} Hz. It gives no limit above.";

    private static FrequencyBand UsableBandOf(Dataset dataset, JobData data)
    {
        var valid = data.RulesOf(dataset).ValidBandOf(dataset) ?? FrequencyBand.All;
        return valid with { High = Math.Min(valid.High, dataset.SampleRate / 2) };
    }

    private static string Describe(JobData data, List<FrequencyBand> usable) =>
        string.Join(
            ", ",
            data.Datasets.Zip(usable, (dataset, band) =>
                    $"{band.Low:G6} to {band.High:G6} Hz for {dataset.Detector} at {dataset.SampleRate} Hz"
                )
                .Distinct()
        );
}
