namespace Lpsd.Tests;

/// <summary>The frozen reference values still follow from the definitions, by scripts that use no C# code.</summary>
public sealed class ReferenceGeneratorTests
{
    [PythonFact]
    public void TheLikelihoodCasesFollowFromTheirGenerator() =>
        Assert.StartsWith("54 values agree.", Check("Inference/Reference/likelihood.py"));

    [PythonFact]
    public void TheValuesInTheTestsFollowFromTheirGenerator() =>
        Assert.StartsWith("9 values agree.", Check("known_values.py"));

    /// <summary>A sample of the rows keeps this quick. Without --every, the script checks them all.</summary>
    [PythonAndSharedDataFact(IsLong = true)]
    public void TheSpectraFollowFromTheirGenerator() =>
        Assert.Equal(
            [
                "H-H1_LOSC_4_V2-1126259446-32: 97 rows agree.",
                "L-L1_LOSC_4_V2-1126259446-32: 76 rows agree.",
                "H-H1_LOSC_16_V1-1126259446-32: 44 rows agree.",
            ],
            Check("Spectra/Reference/spectra.py", Checkout.SharedData("strain"), "--every", "16")
                .Trim()
                .Split(Environment.NewLine)
        );

    private static string Check(string script, params string[] arguments) =>
        Python.Run($"tests/Lpsd.Tests/{script}", ["--check", .. arguments]);
}
