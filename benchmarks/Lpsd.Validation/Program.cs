using System.Diagnostics;
using Lpsd.Validation;

(string Name, Action Print)[] studies =
[
    ("noise", NoiseStudy.PrintBySections),
    ("searches", NoiseStudy.PrintSearches),
];

if (args.Except(studies.Select(study => study.Name)).Any())
{
    Console.Error.WriteLine($"Prints the figures of docs/validation.md. Name no study for all, or any of: {string.Join(", ", studies.Select(study => study.Name))}.");
    return 2;
}

foreach (var (name, print) in studies.Where(study => args.Length == 0 || args.Contains(study.Name)))
{
    var start = Process.GetCurrentProcess().TotalProcessorTime;
    Console.WriteLine($"\n## {name}");
    print();
    Console.WriteLine($"\n({(Process.GetCurrentProcess().TotalProcessorTime - start).TotalSeconds:F0} CPU-seconds)");
}

return 0;
