using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Lpsd.Simulation;

namespace Lpsd.Benchmarks;

/// <summary>
/// Consecutive files of 4096 s at 16384 Hz, written by h5py as GWOSC writes its own. They hold O3-like noise.
/// </summary>
internal static class GwoscFiles
{
    public const int Seconds = 4096;
    public const int GpsStart = 302_735 * Seconds;
    public const double Hours = Seconds / 3600.0;

    private const long Samples = (long)Seconds * StandardJob.SampleRate;

    /// <summary>
    /// Writing a file takes longer than searching it, so LPSD_BENCHMARK_FILES may name a folder that keeps them.
    /// </summary>
    public static string FolderOr(string folder) =>
        Environment.GetEnvironmentVariable("LPSD_BENCHMARK_FILES") ?? folder;

    /// <param name="isSteady">Otherwise the noise drifts, and has a glitch a minute with an SNR up to 10,000.</param>
    public static List<string> Make(string folder, int count, bool isSteady = false)
    {
        var paths = Enumerable
            .Range(0, count)
            .Select(index =>
                Path.Combine(
                    FolderOr(folder),
                    $"H-H1_{(isSteady ? "STEADY" : "GWOSC")}_16KHZ_R1-{GpsStart + (index * Seconds)}-{Seconds}.hdf5"
                )
            )
            .ToList();
        new ComputeContext().For(count, index =>
        {
            if (!File.Exists(paths[index]))
            {
                Write(paths[index] + ".part", index, isSteady);
                File.Move(paths[index] + ".part", paths[index]);
            }
        });
        return paths;
    }

    public static double CpuSecondsOfH5py(IEnumerable<string> paths)
    {
        using var python = StartScript(["read", .. paths]);
        return double.Parse(python.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture);
    }

    private static void Write(string path, int index, bool isSteady)
    {
        var run = new SimulatedSegment(1, "H1", 0, StandardJob.SampleRate, 1000 * Samples)
        {
            Glitches = isSteady ? null : [new GlitchTrain(60, 10, 10_000)],
            Drift = isSteady ? null : new NoiseDrift { Amplitude = 0.3, Period = 3600 },
        };
        var (strain, block) = (new SimulatedStrain(run, NoiseSpectrum.O3Like, threads: 1), new double[1 << 20]);
        using var python = StartScript(
            "write",
            path,
            "H1",
            $"{GpsStart + (index * Seconds)}",
            $"{Seconds}",
            $"{StandardJob.SampleRate}"
        );
        for (var position = 0L; position < Samples; position += block.Length)
        {
            strain.Read((index * Samples) + position, block);
            python.StandardInput.BaseStream.Write(MemoryMarshal.AsBytes(block.AsSpan()));
        }

        python.StandardInput.Close();
        python.WaitForExit();
        if (python.ExitCode != 0)
        {
            throw new InvalidOperationException(
                "Python with h5py must write the files. On Debian, install python3-h5py."
            );
        }
    }

    private static Process StartScript(params string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(
                File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3",
                [Path.Combine(AppContext.BaseDirectory, "gwosc_file.py"), .. arguments]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
}
