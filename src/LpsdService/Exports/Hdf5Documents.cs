using System.Collections;
using System.Globalization;
using System.Text.Json;
using Lpsd.DarkMatter;
using Lpsd.Timing;
using LpsdService.Results;

namespace LpsdService.Exports;

/// <summary>
/// Lays out results that are lists of items as a dataset for each field, under the names of the JSON.
/// </summary>
internal static class Hdf5Documents
{
    /// <summary>The document's items become datasets, and its other fields attributes.</summary>
    public static Hdf5Node AddDocument(this Hdf5Node node, object document)
    {
        foreach (var field in ApiJson.Options.GetTypeInfo(document.GetType()).Properties)
        {
            var value = field.Get!(document);
            if (field.Name == "items")
            {
                node.AddItems(
                    ApiJson.Options.GetTypeInfo(field.PropertyType).ElementType!,
                    [.. ((IEnumerable)value!).Cast<object>()]
                );
            }
            else
            {
                node.With([
                    KeyValuePair.Create(field.Name, value is double number ? number : (object)ResultFacts.Json(value)),
                ]);
            }
        }

        return node;
    }

    /// <summary>
    /// A field that is neither a number nor a word, such as the list of vetoes, is stored as its JSON.
    /// </summary>
    private static void AddItems(this Hdf5Node node, Type itemType, List<object> items)
    {
        foreach (var field in ApiJson.Options.GetTypeInfo(itemType).Properties)
        {
            var values = items.ConvertAll(item => field.Get!(item));
            var type = Nullable.GetUnderlyingType(field.PropertyType) ?? field.PropertyType;
            Array column = Type.GetTypeCode(type) switch
            {
                TypeCode.Int32 or TypeCode.Int64 or TypeCode.Boolean when type == field.PropertyType && !type.IsEnum =>
                    values.Select(value => Convert.ToInt64(value, CultureInfo.InvariantCulture)).ToArray(),
                TypeCode.Int32 or TypeCode.Int64 or TypeCode.Double or TypeCode.Boolean when !type.IsEnum => values
                    .Select(value => Convert.ToDouble(value ?? double.NaN, CultureInfo.InvariantCulture))
                    .ToArray(),
                _ when type == typeof(GpsTime) => values.Select(value => (double)((GpsTime)value!).Seconds).ToArray(),
                _ => values.Select(Text).ToArray(),
            };
            node.Add(field.Name, column, UnitOf(field.Name, node.Model));
        }
    }

    private static string? UnitOf(string field, SignalModel model) =>
        field switch
        {
            "frequency" or "fMin" or "fMax" => "Hz",
            "mass" => "eV",
            "duration" or "gpsStart" or "gpsEnd" => "s",
            "span" or "gaps" or "tooShort" or "fades" or "glitches" or "dropouts" or "analysed" or "vetoed" => "s",
            "asd" => "Hz^-1/2",
            "coupling" => model.Coupling.Unit.Ascii,
            "muHat" or "sigma" => model.Strength.Unit.Ascii,
            _ => null,
        };

    private static string Text(object? value) =>
        JsonSerializer.SerializeToElement(value, ApiJson.Options) switch
        {
            { ValueKind: JsonValueKind.Null } => "",
            { ValueKind: JsonValueKind.String } word => word.GetString()!,
            var other => other.GetRawText(),
        };
}
