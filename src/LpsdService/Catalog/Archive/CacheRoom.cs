using System.Diagnostics;
using Lpsd;
using LpsdService.Common;
using LpsdService.Storage;

namespace LpsdService.Catalog.Archive;

/// <summary>
/// Holds the cache to its size. A download gets its room before its first byte, under a lock that all processes share.
/// The files that were used longest ago go first, and none goes while it is open.
/// </summary>
internal sealed class CacheRoom(DataDirectory data, LpsdOptions options)
{
    /// <summary>
    /// Files that nobody has asked for yet may take this share, so that they do not push out those in use.
    /// </summary>
    private const double ShareAhead = 0.25;

    /// <summary>A file that has waited so long for its reader was fetched for a job that has ended.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    public long Bytes => options.Gwosc.CacheMiB << 20;

    /// <summary>
    /// Writes the note of an entry, whose lock the caller holds, once there is room for what it says.
    /// </summary>
    /// <param name="isAhead">For a file that is not needed yet. It does not wait for room.</param>
    /// <returns>False if a file that is fetched ahead gets no room.</returns>
    public async Task<bool> ReserveAsync(CacheEntry entry, CacheNote note, bool isAhead, CancellationToken cancellation)
    {
        InputException.Require(
            note.Bytes <= Bytes,
            $"A file of the archive has {(note.Bytes >> 20) + 1} MiB, and the cache {options.Gwosc.CacheMiB} MiB. "
                + "Raise Lpsd__Gwosc__CacheMiB to hold several."
        );
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(PollInterval, cancellation))
        {
            await using var turn = await FileLock.TakeAsync(
                Path.Combine(CacheEntry.LocksIn(entry.Folder), "room"),
                cancellation
            );
            if (TryMakeRoom(entry, note.Bytes, isAhead))
            {
                data.RequireSpace(note.Bytes);
                entry.WriteNote(note);
                return true;
            }

            if (isAhead)
            {
                return false;
            }

            InputException.Require(
                clock.Elapsed.TotalSeconds < options.StorageTimeoutSeconds,
                "Files that are in use fill the cache of the archive. "
                    + "Raise Lpsd__Gwosc__CacheMiB, and post the job again."
            );
        }
    }

    private static bool TryEvict(CacheEntry entry)
    {
        using var held = FileLock.TryTake(entry.Lock, FileMode.OpenOrCreate);
        if (held is null)
        {
            return false;
        }

        // Readers open it under the entry's lock, so none can come after this look.
        using (var unread = FileLock.TryTake(entry.Whole, FileMode.Open))
        {
            if (unread is null && File.Exists(entry.Whole))
            {
                return false;
            }
        }

        entry.Delete();
        return true;
    }

    private bool TryMakeRoom(CacheEntry entry, long bytes, bool isAhead)
    {
        var others = (
            from other in CacheEntry.AllIn(entry.Folder)
            where other != entry
            let note = other.ReadNote()
            let isAwaited = note is { IsUsed: false } && DateTime.UtcNow - other.TouchedAt < LongestWait
            orderby isAwaited, other.TouchedAt
            select (Entry: other, Bytes: note?.Bytes ?? 0, IsAwaited: isAwaited)
        ).ToList();
        if (isAhead && bytes + others.Where(other => other.IsAwaited).Sum(other => other.Bytes) > ShareAhead * Bytes)
        {
            return false;
        }

        var excess = others.Sum(other => other.Bytes) + bytes - Bytes;
        foreach (var other in others.Where(other => !(isAhead && other.IsAwaited)))
        {
            excess -= excess > 0 && TryEvict(other.Entry) ? other.Bytes : 0;
        }

        return excess <= 0;
    }
}
