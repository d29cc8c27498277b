using Lpsd;
using LpsdService.Common;

namespace LpsdService.Catalog.Files;

/// <summary>
/// The only folders that imports may read. A path counts by where it really leads, after every <c>..</c> and symbolic
/// link.
/// </summary>
internal sealed class ImportRoots(LpsdOptions options)
{
    private const int MaxLinks = 40;

    /// <summary>Resolved anew each time, since a root may be mounted after the service starts.</summary>
    public IReadOnlyList<string> Folders => [.. options.ImportRoots.Select(root => RealPath(Path.GetFullPath(root)))];

    /// <summary>False if a root is missing or empty, as it is while its file system is away.</summary>
    public bool SeemMounted =>
        Folders.All(root => Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any());

    public static IEnumerable<string> Names(string path) =>
        path[Path.GetPathRoot(path.AsSpan()).Length..]
            .Split(
                [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar],
                StringSplitOptions.RemoveEmptyEntries
            );

    /// <summary>Where an absolute path leads, as the operating system would follow it. It need not exist.</summary>
    public static string RealPath(string path)
    {
        var real = Path.GetPathRoot(path)!;
        var names = new Stack<string>(Names(path).Reverse());
        for (var links = 0; names.TryPop(out var name); )
        {
            var next = name switch
            {
                "." => real,
                ".." => Path.GetDirectoryName(real) ?? real,
                _ => Path.Combine(real, name),
            };
            if (LinkTarget(next) is not { } target)
            {
                real = next;
                continue;
            }

            real =
                ++links > MaxLinks
                    ? throw new InputException(
                        $"The path {path} is a cycle of symbolic links. Give the path of a file."
                    )
                : Path.IsPathRooted(target) ? Path.GetPathRoot(target)!
                : real;
            Names(target).Reverse().ToList().ForEach(names.Push);
        }

        return real;
    }

    public static bool IsWithin(string realPath, string folder) =>
        realPath == folder
        || realPath.StartsWith(
            Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    public bool IsUnlisted(string realPath) => options.IsUnlisted(realPath);

    public bool Allow(string path) => RealPath(path) is var real && Folders.Any(folder => IsWithin(real, folder));

    /// <summary>
    /// Whether a missing file seems to have gone with its file system. Then its import root is missing too, or the
    /// nearest folder above it is a bare mount point: empty, and unchanged since the file was seen, whereas a deletion
    /// changes the folder.
    /// </summary>
    public bool SeemsUnmounted(string realPath, DateTime seenAt)
    {
        var nearest = Path.GetDirectoryName(realPath);
        while (nearest is not null && !Directory.Exists(nearest))
        {
            nearest = Path.GetDirectoryName(nearest);
        }

        if (nearest is null || !Allow(nearest))
        {
            return !Folders.All(Directory.Exists);
        }

        // Some file systems keep whole seconds.
        return Directory.GetLastWriteTimeUtc(nearest) < seenAt.AddSeconds(-1)
            && !Directory.EnumerateFileSystemEntries(nearest).Any();
    }

    private static string? LinkTarget(string path)
    {
        try
        {
            return new FileInfo(path).LinkTarget;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // What cannot be looked at cannot be opened either.
            return null;
        }
    }
}
