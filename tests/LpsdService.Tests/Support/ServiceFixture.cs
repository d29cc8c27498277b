namespace LpsdService.Tests;

/// <summary>One service with default settings for all tests of a class.</summary>
public class ServiceFixture : IAsyncLifetime
{
    internal TestService Service { get; private set; } = null!;

    public virtual async Task InitializeAsync() => Service = await TestService.StartAsync();

    public async Task DisposeAsync() => await Service.DisposeAsync();
}
