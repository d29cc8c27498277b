namespace Lpsd.TestSupport;

internal sealed class SharedDataFactAttribute : FactAttribute
{
    public SharedDataFactAttribute() => Skip = Checkout.SkipWithoutSharedData();
}

internal sealed class SharedDataTheoryAttribute : TheoryAttribute
{
    public SharedDataTheoryAttribute() => Skip = Checkout.SkipWithoutSharedData();
}
