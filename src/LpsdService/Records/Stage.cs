using System.Text.Json.Serialization;
using LpsdService.Common;

namespace LpsdService.Records;

/// <summary>
/// Names a kind of task. A job's stage starts when all tasks of its previous one are done, and may come again later.
/// </summary>
/// <param name="Name">In PascalCase. The database holds it, so it never changes.</param>
[JsonConverter(typeof(StoredNameConverter<Stage>))]
internal readonly record struct Stage(string Name) : IStoredName
{
    public string ApiName => Spelling.Of(Name);

    public override string ToString() => Name;
}
