using System.Text.Json;
using System.Text.Json.Nodes;

namespace LpsdService.Tests.Compatibility;

public sealed class OpenApiTests(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly TestService service = fixture.Service;

    [Fact]
    public async Task EveryRouteAndFieldOfTheFrozenDocumentRemains()
    {
        var present = await service.GetJsonAsync("/swagger/v1/swagger.json");

        Assert.All(Frozen.Texts("openapi.json", present.ToJsonString(Readable)), frozen =>
            Contract.AssertKept(FactsOf(JsonNode.Parse(frozen)!), FactsOf(present))
        );
    }

    [Fact]
    public async Task TheMatchedSearchIsNotSaidToTakeWhatItRefuses()
    {
        var facts = FactsOf(await service.GetJsonAsync("/swagger/v1/swagger.json"));
        bool Takes(string route, string field) =>
            facts.Contains($"post /api/v1/jobs/{route} body application/json $.{field}");

        Assert.All(["spectrum.q", "search.toyBins", "gating"], field =>
            Assert.Equal((true, false), (Takes("search", field), Takes("matched-search", field)))
        );
        Assert.All(["spectrum.fMin", "search.coherent"], field => Assert.True(Takes("matched-search", field)));
    }

    [Fact]
    public async Task TheCheckAllowsAdditionsAndCatchesBreaks()
    {
        var frozen = await service.GetJsonAsync("/swagger/v1/swagger.json");
        List<string> BreaksOf(Action<JsonNode, JsonNode> change)
        {
            var changed = frozen.DeepClone();
            change(changed["paths"]!, changed["components"]!["schemas"]!);
            return Contract.Breaks(FactsOf(frozen), FactsOf(changed));
        }

        Assert.Empty(BreaksOf((paths, _) => paths["/api/v1/new"] = paths["/api/v1/jobs/search"]!.DeepClone()));
        Assert.Empty(
            BreaksOf(
                (_, schemas) => schemas["SearchRequest"]!["properties"]!["new"] = new JsonObject { ["type"] = "string" }
            )
        );
        Assert.NotEmpty(BreaksOf((paths, _) => paths.AsObject().Remove("/api/v1/jobs/{id}/limits")));
        Assert.NotEmpty(BreaksOf((_, schemas) => schemas["JobAnswer"]!["properties"]!.AsObject().Remove("progress")));
        Assert.NotEmpty(
            BreaksOf((_, schemas) => schemas["SpectrumSettings"]!["properties"]!["fMin"]!["type"] = "string")
        );
        Assert.NotEmpty(BreaksOf((_, schemas) => schemas["JobStatus"]!["enum"]!.AsArray().RemoveAt(0)));
        Assert.NotEmpty(BreaksOf((_, schemas) => schemas["SearchRequest"]!["required"]!.AsArray().Add("name")));
    }

    private static List<string> FactsOf(JsonNode document)
    {
        var facts = new List<string>();

        // References are followed, because the names of schemas are no part of the contract.
        void AddSchema(string path, JsonNode? schema, bool isRequest)
        {
            if (schema is not JsonObject)
            {
                return;
            }

            if (schema["$ref"] is { } reference)
            {
                AddSchema(path, document["components"]!["schemas"]![((string)reference!).Split('/')[^1]], isRequest);
                return;
            }

            facts.AddRange([
                path,
                .. schema["type"] is { } type ? [$"{path} is {type}"] : Array.Empty<string>(),
                .. List(schema["enum"]).Select(value => $"{path} may be {value}"),
            ]);
            facts.AddRange(
                List(schema["required"]).Where(_ => isRequest).Select(field => Contract.Demand(path, $"{field}"))
            );
            Fields(schema["properties"]).ForEach(field => AddSchema($"{path}.{field.Key}", field.Value, isRequest));
            AddSchema($"{path}[]", schema["items"], isRequest);
            AddSchema($"{path}.*", schema["additionalProperties"], isRequest);
        }

        void AddContent(string path, JsonNode? owner, bool isRequest) =>
            Fields(owner?["content"])
                .ForEach(media => AddSchema($"{path} {media.Key} $", media.Value["schema"], isRequest));

        foreach (
            var (route, operation) in Fields(document["paths"])
                .SelectMany(path => Fields(path.Value).Select(method => ($"{method.Key} {path.Key}", method.Value)))
        )
        {
            facts.Add(route);
            foreach (var parameter in List(operation["parameters"]))
            {
                AddSchema($"{route} {parameter["in"]} {parameter["name"]}", parameter["schema"], isRequest: true);
                facts.AddRange(
                    (bool?)parameter["required"] == true ? [Contract.Demand(route, $"{parameter["name"]}")] : []
                );
            }

            AddContent($"{route} body", operation["requestBody"], isRequest: true);
            foreach (var (status, response) in Fields(operation["responses"]))
            {
                facts.Add($"{route} answers {status}");
                AddContent($"{route} {status}", response, isRequest: false);
            }
        }

        return facts;
    }

    private static IEnumerable<JsonNode> List(JsonNode? array) => array?.AsArray().OfType<JsonNode>() ?? [];

    private static List<(string Key, JsonNode Value)> Fields(JsonNode? node) =>
        [.. node?.AsObject().Select(field => (field.Key, field.Value!)) ?? []];
}
