using System.CommandLine;
using System.CommandLine.Parsing;
using Lpsd.DarkMatter;

namespace LpsdService.Cli;

/// <summary>The options of <c>lpsd-service search</c>, and its help.</summary>
internal sealed class SearchSyntax
{
    public const string Lesson = """
        Examples:
          lpsd-service search H-H1_*.hdf5 L-L1_*.hdf5 --out results
          lpsd-service search /data/O3a --out photons --model darkPhotonB --fmin 20 --fmax 500

        Give the strain of two detectors if you can, since each vetoes the other's instrumental lines.
        An interrupted run resumes when you give the same command. With the same --out, another model
        or later data cost only what is new.

        It writes into the folder of --out:
          summary.txt                The warnings and the findings. Read them before you publish
          limits.csv, .png, .svg     The upper limit on the coupling in each bin, observed and expected
          candidates.csv, .json      Each excess. One without vetoes survives, and gets a candidate-N.png
          candidates.png             The significance against frequency
          noise.png, sensitivity.png, livetime.png    What the data were like
          job.json                   The version, every setting, and the checksums of the files

        A request file gives any other setting. Its paths count from its own folder:
          { "search": { "confidenceLevel": 0.9 }, "gpsStart": 1238166018,
            "detectors": { "H1": { "response": "response.txt", "vetoes": ["bad-times.txt"] } },
            "import": { "sampleRate": 4096 } }

        --Lpsd:MemoryBudgetMiB N and --Lpsd:Threads N limit what it takes of the machine.
        The status is 0 on success, 1 on failure, and 130 after an interruption.
        docs/tutorial.md reads a first result with you, and docs/command.md has the details.
        """;

    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "Strain as HDF5, GWF, NumPy or text: files, folders, quoted globs or lists of frames",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<string> output = new("--out")
    {
        HelpName = "DIR",
        Description = "The folder for the results",
        Required = true,
    };
    private readonly Option<double?> fMin = Frequency(
        "--fmin",
        "The lowest frequency; by default 10, or where the strain becomes valid"
    );
    private readonly Option<double?> fMax = Frequency(
        "--fmax",
        "The highest frequency; by default 5000, or where the strain ceases to be valid"
    );
    private readonly Option<SignalModel?> model = new("--model")
    {
        HelpName = "NAME",
        Description = $"One of {ModelNames}; by default the first",
        CustomParser = ParseModel,
    };
    private readonly Option<string> detector = new("--detector")
    {
        HelpName = "NAME",
        Description = "Such as H1: the one to take of several, or else that of all files",
    };
    private readonly Option<string> channel = new("--channel")
    {
        HelpName = "NAME",
        Description = "The channel or HDF5 path, for files with several",
    };
    private readonly Option<string> request = new("--request")
    {
        HelpName = "FILE",
        Description = "Further settings as JSON. The other options override it",
    };

    public SearchSyntax()
    {
        Command = new Command(
            "search",
            "Run a matched search of strain files, and write limits, candidates and plots. It needs no port."
        )
        {
            files,
            output,
            fMin,
            fMax,
            model,
            detector,
            channel,
            request,
        };
        Command.SetAction(_ => { });
        Command.Validators.Add(result =>
        {
            if (result.GetValue(files) is not { Length: > 0 })
            {
                result.AddError("No strain is named. Give files, folders or globs after search.");
            }
        });

        // It is what an unset variable of the shell leaves, and would stand for the working folder.
        files.Validators.Add(RefuseEmpty);
        output.Validators.Add(RefuseEmpty);
    }

    public Command Command { get; }

    private static string ModelNames => string.Join(", ", SignalModels.All.Select(known => known.Name));

    public List<string> OptionsAmongFiles(ParseResult parsed) =>
        [
            .. (parsed.GetResult(files)?.Tokens ?? [])
                .Select(token => token.Value)
                .Where(word => word.StartsWith('-') && !Path.Exists(word)),
        ];

    public SearchArguments ArgumentsOf(ParseResult parsed) =>
        new(parsed.GetValue(files)!, parsed.GetRequiredValue(output))
        {
            FMin = parsed.GetValue(fMin),
            FMax = parsed.GetValue(fMax),
            Model = parsed.GetValue(model),
            Detector = parsed.GetValue(detector),
            Channel = parsed.GetValue(channel),
            RequestFile = parsed.GetValue(request),
        };

    private static Option<double?> Frequency(string name, string description) =>
        new(name)
        {
            HelpName = "HZ",
            Description = description,
            CustomParser = result =>
            {
                // Without separators of thousands, which would make 125 of a decimal comma's 12,5.
                var text = result.Tokens[0].Value;
                if (
                    double.TryParse(text, System.Globalization.NumberStyles.Float, provider: null, out var value)
                    && double.IsFinite(value)
                    && value > 0
                )
                {
                    return value;
                }

                result.AddError($"{name} is '{text}'. Give a frequency in Hz, such as 20.5.");
                return null;
            },
        };

    private static SignalModel? ParseModel(ArgumentResult result)
    {
        var name = result.Tokens[0].Value;
        var found = SignalModels.Find(name);
        if (found is null)
        {
            result.AddError($"--model is '{name}'. Give one of {ModelNames}.");
        }

        return found;
    }

    private static void RefuseEmpty(SymbolResult result)
    {
        if (result.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
        {
            result.AddError("A path is empty. Give . for the working folder.");
        }
    }
}
