namespace LpsdService.Hosting;

/// <summary>The services and routes of each feature.</summary>
internal static class Features
{
    public static void AddFeatures(this IServiceCollection services)
    {
        services.AddSingleton(TimeProvider.System);
    }

    /// <param name="api">The routes under <c>/api/v1</c>.</param>
    public static void MapFeatures(this RouteGroupBuilder api)
    {
        api.MapAbout();
    }
}
