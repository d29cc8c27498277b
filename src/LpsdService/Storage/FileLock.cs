namespace LpsdService.Storage;

/// <summary>
/// The operating system's lock on a file. It holds among threads and processes, and ends with its process.
/// </summary>
internal static class FileLock
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    /// <returns>Null if the lock is taken, or if anyone has the file open.</returns>
    public static FileStream? TryTake(string path, FileMode mode)
    {
        try
        {
            return new FileStream(path, mode, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path) || mode == FileMode.Open)
        {
            return null;
        }
    }

    public static async Task<FileStream> TakeAsync(string path, CancellationToken cancellation)
    {
        while (true)
        {
            if (TryTake(path, FileMode.OpenOrCreate) is { } held)
            {
                return held;
            }

            await Task.Delay(PollInterval, cancellation);
        }
    }
}
