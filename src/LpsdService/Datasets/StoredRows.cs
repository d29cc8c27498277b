using LpsdService.Storage;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Datasets;

internal static class StoredRows
{
    /// <summary>Saves the row of an upload, unless the same request, sent again under its <c>Idempotency-Key</c>, already did.</summary>
    public static async Task<T> AddOnceAsync<T>(this LpsdDbContext db, string id, Func<Task<T>> create)
        where T : class
    {
        if (await db.FindAsync<T>(id) is { } existing)
        {
            return existing;
        }

        var row = await create();
        try
        {
            db.Add(row);
            await db.SaveChangesAsync();
            return row;
        }
        catch (DbUpdateException)
        {
            db.ChangeTracker.Clear();
            if (await db.FindAsync<T>(id) is { } simultaneous)
            {
                return simultaneous;
            }

            throw;
        }
    }
}
