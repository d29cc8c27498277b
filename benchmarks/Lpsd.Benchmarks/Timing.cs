using System.Diagnostics;

namespace Lpsd.Benchmarks;

internal readonly record struct Timing(double Cpu, double Wall)
{
    /// <summary>Times work in this process.</summary>
    public static Timing Of(Action work) => Of(work, () => Environment.CpuUsage.TotalTime);

    public static Timing Of(Action work, Func<TimeSpan> cpuClock)
    {
        var (cpu, wall) = (cpuClock(), Stopwatch.StartNew());
        work();
        return new Timing((cpuClock() - cpu).TotalSeconds, wall.Elapsed.TotalSeconds);
    }

    /// <summary>The run with the median CPU time, after some that warm the code up and do not count.</summary>
    public static Timing Median(Func<Timing> measure, int runs = 7, int warmUps = 2) =>
        Enumerable
            .Range(0, warmUps + runs)
            .Select(_ => measure())
            .ToList()
            .Skip(warmUps)
            .OrderBy(timing => timing.Cpu)
            .ElementAt(runs / 2);

    public static Timing operator +(Timing left, Timing right) => new(left.Cpu + right.Cpu, left.Wall + right.Wall);

    public static Timing operator -(Timing left, Timing right) => new(left.Cpu - right.Cpu, left.Wall - right.Wall);

    public Timing Per(double items) => new(Cpu / items, Wall / items);
}
