using System.ComponentModel;
using System.Diagnostics;

namespace Lpsd.TestSupport;

/// <summary>Runs scripts that make or read files with the tools that physicists use.</summary>
internal static class Python
{
    private const string Modules = "h5py, numpy, pandas, scipy, yaml, matplotlib";

    private static readonly Lazy<string?> Found = new(() =>
        new[] { "python3", "/usr/bin/python3", "python" }.FirstOrDefault(HasModules)
    );

    public static string Interpreter =>
        Found.Value ?? throw new InvalidOperationException($"No Python with {Modules} was found.");

    public static string? SkipWithout() =>
        Checkout.SkipUnless(Found.Value is not null, $"Needs Python with {Modules}.");

    /// <param name="script">A path from the root of the checkout.</param>
    /// <returns>What the script printed. It must succeed.</returns>
    public static string Run(string script, params string[] arguments) =>
        Run(new ProcessStartInfo(Interpreter, [Path.Combine(Checkout.Root, script), .. arguments]));

    /// <inheritdoc cref="Run(string, string[])"/>
    public static string Run(ProcessStartInfo command)
    {
        var (exitCode, output) = Execute(command);
        Assert.True(exitCode == 0, output);
        return output;
    }

    private static bool HasModules(string interpreter)
    {
        try
        {
            var check =
                $"import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, '{Modules}'.split(', '))))";
            return Execute(new ProcessStartInfo(interpreter, ["-c", check])).ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    private static (int ExitCode, string Output) Execute(ProcessStartInfo command)
    {
        command.RedirectStandardOutput = command.RedirectStandardError = true;
        using var process = Process.Start(command)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, process.ExitCode == 0 ? output : output + errors.Result);
    }
}

internal sealed class PythonFactAttribute : FactAttribute
{
    public PythonFactAttribute() => Skip = Python.SkipWithout();
}

internal sealed class PythonAndSharedDataFactAttribute : ConditionalFactAttribute
{
    public PythonAndSharedDataFactAttribute() => Skip = Python.SkipWithout() ?? Checkout.SkipWithoutSharedData();
}
