using System.Text.RegularExpressions;
using Lpsd;
using LpsdService.Common;

namespace LpsdService.Catalog.Files;

/// <param name="Name">The name under which the file was found, which for a link is not that of the real path.</param>
/// <param name="IsNamed">
/// Whether the request named this very file, and not just a folder or pattern that holds it.
/// </param>
internal sealed record FoundFile(string RealPath, string Name, bool IsNamed);

/// <summary>
/// Expands files, folders and globs. Each step is checked, so nothing outside the roots is even listed.
/// </summary>
internal sealed class ImportPaths
{
    public const int MaxFiles = 100_000;

    private const int MaxPathLength = 1024;
    private const int MaxEntries = 10 * MaxFiles;

    private static readonly EnumerationOptions Visible = new()
    {
        IgnoreInaccessible = false,
        AttributesToSkip = FileAttributes.Hidden,
    };

    private readonly IReadOnlyList<string> roots;
    private readonly Predicate<string> isUnlisted;
    private readonly Dictionary<string, FoundFile> files = [];
    private readonly HashSet<(string Folder, int NamesLeft)> visited = [];
    private int entries;
    private int matches;

    private ImportPaths(ImportRoots importRoots) => (roots, isUnlisted) = (importRoots.Folders, importRoots.IsUnlisted);

    /// <summary>The files, each once, in order of path. A relative path is looked for under each root.</summary>
    public static List<FoundFile> Expand(IReadOnlyList<string?> paths, ImportRoots importRoots)
    {
        var search = new ImportPaths(importRoots);
        if (search.roots.Count == 0)
        {
            throw new InputException(
                "Imports are off, because the service has no import roots. "
                    + "Set Lpsd__ImportRoots__0 to the folder with the data, or upload the file."
            );
        }

        if (paths.Count == 0 || !paths.All(IsPath))
        {
            throw new InputException(
                "paths is empty, or holds something that is no path. "
                    + $"List files, folders or globs under {string.Join(" or ", search.roots)}."
            );
        }

        foreach (var path in paths)
        {
            search.Add(path!);
        }

        return [.. search.files.Values.OrderBy(file => file.RealPath, StringComparer.Ordinal)];
    }

    private static bool IsPath(string? text) =>
        !string.IsNullOrWhiteSpace(text)
        && text.Length <= MaxPathLength
        && !text.Contains('\0', StringComparison.Ordinal);

    private static bool IsPattern(string name) => name.AsSpan().ContainsAny("*?[");

    private static Regex Matcher(string pattern)
    {
        var expression = Regex.Replace(pattern, @"\[!?[\w-]+\]|.", part => part.Value switch
            {
                "*" => ".*",
                "?" => ".",
                ['[', _, ..] => part.Value.Replace('!', '^'),
                var letter => Regex.Escape(letter),
            });
        try
        {
            return new Regex($"^{expression}$", RegexOptions.NonBacktracking);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"The pattern '{UserText.Shorten(pattern)}' is malformed. Use *, ?, ** and ranges such as [0-4]."
            );
        }
    }

    private void Add(string path)
    {
        matches = 0;
        visited.Clear();
        try
        {
            foreach (
                var absolute in Path.IsPathFullyQualified(path) ? [path] : roots.Select(root => Path.Join(root, path))
            )
            {
                // Up to its first wildcard, a path may pass through folders outside the roots, which are not listed.
                var names = ImportRoots.Names(absolute).ToArray();
                var fixedCount = Enumerable
                    .Range(1, names.Length)
                    .TakeWhile(count => !IsPattern(names[count - 1]) || ExistsInside(absolute, names[..count]))
                    .Count();
                Visit(
                    Path.Join([Path.GetPathRoot(absolute), .. names[..fixedCount]]),
                    names[fixedCount..],
                    isNamed: fixedCount == names.Length
                );
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The service cannot list {path}: {exception.Message} Give its user the right to read there."
            );
        }

        if (matches == 0)
        {
            var where = roots.All(root => root == Path.GetPathRoot(root))
                ? ""
                : $" on the service's machine, under {string.Join(" or ", roots)}";
            throw new InputException($"No file is found at {path}. Give a file, a folder or a glob{where}.");
        }
    }

    /// <summary>A name with brackets may be meant as it stands.</summary>
    private bool ExistsInside(string absolute, string[] names)
    {
        var real = ImportRoots.RealPath(Path.Join([Path.GetPathRoot(absolute), .. names]));
        return roots.Any(root =>
            ImportRoots.IsWithin(root, real) || (ImportRoots.IsWithin(real, root) && Path.Exists(real))
        );
    }

    private void Visit(string path, string[] names, bool isNamed)
    {
        var real = ImportRoots.RealPath(path);
        if (!roots.Any(root => ImportRoots.IsWithin(real, root)))
        {
            throw new InputException(
                $"The path {path} leads outside the import roots. Give paths that stay under "
                    + $"{string.Join(" or ", roots)}, also through symbolic links, or add a root to Lpsd__ImportRoots."
            );
        }

        if (names.Length == 0 && File.Exists(real) && !isUnlisted(real))
        {
            matches++;
            files[real] = new FoundFile(
                real,
                Path.GetFileName(path),
                isNamed || files.GetValueOrDefault(real)?.IsNamed == true
            );
            RequireFew(files.Count, MaxFiles);
        }
        else if (Directory.Exists(real) && visited.Add((real, names.Length)))
        {
            VisitFolder(real, names);
        }
    }

    private void VisitFolder(string folder, string[] names)
    {
        if (names is [var literal, .. var rest] && (!IsPattern(literal) || literal == "**"))
        {
            Visit(literal == "**" ? folder : Path.Join(folder, literal), rest, isNamed: false);
        }

        if (names is [] or ["**", ..] || IsPattern(names[0]))
        {
            var matcher = names is [] or ["**", ..] ? null : Matcher(names[0]);
            foreach (var entry in Directory.GetFileSystemEntries(folder, "*", Visible))
            {
                RequireFew(++entries, MaxEntries);
                if (matcher?.IsMatch(Path.GetFileName(entry)) ?? (names is [] || Directory.Exists(entry)))
                {
                    Visit(entry, matcher is null ? names : names[1..], isNamed: false);
                }
            }
        }
    }

    private static void RequireFew(int count, int limit)
    {
        if (count > limit)
        {
            throw new InputException($"The paths reach over {limit} files, which is the limit. Import them in parts.");
        }
    }
}
