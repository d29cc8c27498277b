using System.Text.Json;
using System.Text.Json.Serialization;

namespace Lpsd.DarkMatter;

/// <summary>The models that can be searched for.</summary>
internal static class SignalModels
{
    public static SignalModel Default { get; } = new ScalarField();

    /// <summary>Requests, stored plans and Swagger know the models in this list, by their names.</summary>
    public static IReadOnlyList<SignalModel> All { get; } =
    [Default, DarkPhoton.Baryon, DarkPhoton.BaryonMinusLepton, new TensorField()];

    public static SignalModel? Find(string? name) =>
        All.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>Reads and writes a model as its name.</summary>
internal sealed class SignalModelConverter : JsonConverter<SignalModel>
{
    public override SignalModel Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var name = reader.TokenType == JsonTokenType.String ? reader.GetString() : null;
        return SignalModels.Find(name)
            ?? throw new JsonException(
                "There is no such model. "
                    + $"Give one of {string.Join(", ", SignalModels.All.Select(model => $"\"{model.Name}\""))}."
            );
    }

    public override void Write(Utf8JsonWriter writer, SignalModel value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Name);
}
