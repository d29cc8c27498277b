using LpsdService.Http;
using LpsdService.Storage;

namespace LpsdService.Hosting;

/// <summary>Puts the service together.</summary>
internal static class ServiceHost
{
    public const string ApiPrefix = "/api/v1";
    public const string DefaultUrl = "http://127.0.0.1:5080";

    /// <summary>Builds the service and opens its storage. Throws <see cref="StartupException"/> for settings that cannot work.</summary>
    public static WebApplication Build(string[] args, Action<WebApplicationBuilder>? customize = null)
    {
        // The page and the default settings lie beside the program, wherever it is started from.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            Args = ["--hostBuilder:reloadConfigOnChange=false", .. args],
            ApplicationName = typeof(ServiceHost).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        var options = LpsdOptions.From(builder.Configuration);
        if (string.IsNullOrEmpty(builder.Configuration["urls"] + builder.Configuration["http_ports"] + builder.Configuration["https_ports"]))
        {
            builder.WebHost.UseUrls(DefaultUrl);
        }

        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = options.Limits.JsonKiB * 1024L);
        builder.Services.AddSingleton(options);
        builder.Services.ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.AddStorage(options);
        builder.Services.AddApiDocumentation(options);
        builder.Services.AddFeatures();
        customize?.Invoke(builder);

        var app = builder.Build();
        try
        {
            app.Services.OpenStorage();
            ConfigureRequests(app);
            return app;
        }
        catch
        {
            ((IDisposable)app).Dispose();
            throw;
        }
    }

    private static void ConfigureRequests(WebApplication app)
    {
        app.UseMiddleware<ProblemMiddleware>();
        app.UseDefaultFiles();
        app.UseStaticFiles();
        app.UseApiDocumentation();
        app.UseRouting();
        app.UseMiddleware<RequestCheckMiddleware>();
        app.MapGroup(ApiPrefix).MapFeatures();
    }
}
