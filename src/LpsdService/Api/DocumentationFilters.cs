using LpsdService.Pipeline;
using LpsdService.Pipeline.Matched;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace LpsdService.Api;

/// <summary>Puts the jobs first, so that the first example is the matched search.</summary>
internal sealed class GroupOrderFilter : IDocumentFilter
{
    private static readonly string[] Order =
    [
        JobEndpoints.Tag,
        "Results",
        "Datasets",
        "Tables",
        "Estimates",
        "Service",
    ];

    public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
    {
        var paths = swaggerDoc
            .Paths.OrderBy(path => Array.IndexOf(Order, path.Value.Operations!.Values.First().Tags!.First().Name))
            .ToList();
        swaggerDoc.Paths.Clear();
        paths.ForEach(path => swaggerDoc.Paths.Add(path.Key, path.Value));

        // Without a list of its own, Swagger UI takes the groups in the order of their first routes.
        swaggerDoc.Tags?.Clear();
    }
}

/// <summary>
/// A matched request reads the settings of the paper's search only to refuse them, so they are not shown.
/// </summary>
internal sealed class MatchedRequestFilter : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (context.Type != typeof(MatchedRequest) || schema is not OpenApiSchema { Properties: { } fields })
        {
            return;
        }

        fields.Remove("gating");
        foreach (var (section, refused, _) in PaperSettings.All)
        {
            var shared = context.SchemaRepository.Schemas[((OpenApiSchemaReference)fields[section]).Reference.Id!];
            fields[section] = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                AdditionalPropertiesAllowed = false,
                Properties = shared.Properties!.Where(field => !refused.Contains(field.Key)).ToDictionary(),
            };
        }
    }
}
