using LpsdService.Datasets;
using LpsdService.Jobs;
using LpsdService.Pipeline;
using LpsdService.Plots;
using LpsdService.Results;
using LpsdService.Results.Exports;
using LpsdService.Tables;

namespace LpsdService.Hosting;

/// <summary>The services and routes of each feature.</summary>
internal static class Features
{
    public static void AddFeatures(this IServiceCollection services)
    {
        services.AddDatasets();
        services.AddTables();
        services.AddPipeline();
        services.AddResults();
        services.AddPlots();
        services.AddExports();
    }

    /// <param name="api">The routes under <c>/api/v1</c>.</param>
    public static void MapFeatures(this RouteGroupBuilder api)
    {
        api.MapDatasets();
        api.MapTables();
        api.MapPipeline();
        api.MapJobs();
        api.MapResults();
        api.MapExports();
        api.MapAbout();
    }
}
