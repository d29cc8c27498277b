using Lpsd.Formats.Binary;
using Lpsd.Formats.Strain;
using Lpsd.Timing;

namespace Lpsd.Formats.Hdf5;

/// <summary>Strain in the layout of GWOSC, of gwpy, or of any program that stores a one-dimensional dataset.</summary>
internal sealed class Hdf5SeriesReader : SeriesReader
{
    private const string GwoscStrain = "strain/Strain";

    /// <summary>GWOSC's masks have one value a second.</summary>
    private const double UsualMaskRate = 1;

    private readonly BinaryFile source;
    private readonly Hdf5File file;
    private readonly Hdf5Entry entry;
    private readonly Hdf5Dataset dataset;
    private readonly Hdf5Facts facts;

    private Hdf5SeriesReader(BinaryFile source, Hdf5File file, StrainOptions options)
    {
        (this.source, this.file) = (source, file);
        entry = options.Channel is { } channel ? Named(channel) : Usual(options.Detector);
        dataset = new Hdf5Dataset(file, entry);
        facts = new Hdf5Facts(file, entry);
        Channel = entry.Path;
        ChannelName = Hdf5Facts.NamesOf(entry).Select(DetectorNames.ChannelIn).FirstOrDefault(name => name is not null);
        Detector = facts.Detector();
        Units = facts.Units();
    }

    public override string Format => "hdf5";

    public override long? DeclaredLength => dataset.Length;

    public static Hdf5SeriesReader? TryOpen(BinaryFile source, StrainOptions options) =>
        Hdf5File.TryOpen(source) is { } file ? new Hdf5SeriesReader(source, file, options) : null;

    public override int Read(long position, Span<double> destination)
    {
        destination = Clip(destination, position, dataset.Length);
        dataset.Read(position, destination, source.Pass is null ? Threads : 1);
        return destination.Length;
    }

    public override bool LooksLikeNoise(SampleRange samples) => dataset.LooksLikeNoise(samples);

    public override SeriesTiming Timing()
    {
        var start = facts.Start();
        var timing = SeriesTiming.Of(facts.SampleRate(), start);
        DataQuality OfMask(string group, string mask, string bitNames, Func<FlagSeries, DataQuality> meaning) =>
            file.Find($"{group}/{mask}") is { } found
                ? meaning(Flags(found, start, Hdf5Dataset.TextsAt(file, $"{group}/{bitNames}")))
                : DataQuality.Unknown;
        var tests = OfMask("quality/simple", "DQmask", "DQShortnames", QualityMask.OfTests);
        var injections = OfMask("quality/injections", "Injmask", "InjShortnames", QualityMask.OfInjections);

        // gwpy writes each channel of a frame as a dataset under its name.
        var group = entry.Path[..(entry.Path.LastIndexOf('/') + 1)];
        List<string> beside = [.. entry.Groups[0].Links.Select(link => group + link.Name)];
        var channels = QualityChannels.Read(entry.Path, Detector, beside, path => Flags(file.Find(path), start, []));
        return timing with { Quality = tests.And(injections).And(channels) };
    }

    public override void Dispose() => source.Dispose();

    private FlagSeries Flags(Hdf5Entry? mask, GpsTime? strainStart, List<string> bitNames)
    {
        var flags = new FlagSeries(dataset.Length) { BitNames = bitNames };
        if (mask is not null)
        {
            var values = new Hdf5Dataset(file, mask);
            var own = new Hdf5Facts(mask.Require());
            var maskStart = strainStart is { } start ? own.Start() ?? start : default;
            flags.Append(maskStart, own.SampleRate() ?? UsualMaskRate, values.Length, values.Read);
        }

        return flags;
    }

    private Hdf5Entry Named(string channel)
    {
        if (file.Find(channel) is { } atPath)
        {
            return atPath;
        }

        // GWOSC keeps the name that the channel has in frames beside it, without the detector.
        var series = Series();
        var isGwoscName =
            Hdf5Dataset.TextsAt(file, "strain/GWOSCmeta") is [var name]
            && channel.EndsWith(name, StringComparison.Ordinal);
        var matches = series
            .Where(candidate =>
                (isGwoscName && candidate.Path == GwoscStrain) || Hdf5Facts.NamesOf(candidate).Contains(channel)
            )
            .ToList();
        return matches is [var only]
            ? only
            : throw ChannelChoice.Unknown(channel, [.. series.Select(candidate => candidate.Path)]);
    }

    private Hdf5Entry Usual(string? detector)
    {
        if (file.Find(GwoscStrain) is { } gwosc)
        {
            return gwosc;
        }

        var series = Series();
        var path = ChannelChoice.Pick([.. series.Select(entry => entry.Path)], detector);
        return series.First(entry => entry.Path == path);
    }

    /// <summary>
    /// Each series once, under its most telling name. A link that is not followed counts where it may be the strain,
    /// so that the user learns why it is not read, and gets nothing else in its place.
    /// </summary>
    private List<Hdf5Entry> Series()
    {
        var leaves = file.Leaves();
        var series = leaves
            .Where(entry => entry.Target is { } target && Hdf5Dataset.IsSeries(file, target))
            .GroupBy(entry => entry.Target, (_, names) => names.MaxBy(entry => ChannelChoice.IsStrain(entry.Path))!)
            .ToList();
        var hasCandidate = series.Exists(entry => !ChannelChoice.IsCompanion(entry.Path));
        series.AddRange(
            leaves.Where(entry => entry.Target is null && (!hasCandidate || ChannelChoice.IsStrain(entry.Path)))
        );
        return series;
    }
}
