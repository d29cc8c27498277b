namespace Lpsd.TestSupport;

/// <summary>A fact that skips where something is missing, and can be marked as a long trial besides.</summary>
internal abstract class ConditionalFactAttribute : FactAttribute
{
    /// <inheritdoc cref="Checkout.SkipAsLong"/>
    public bool IsLong
    {
        get;
        set => (field, Skip) = (value, Skip ?? (value ? Checkout.SkipAsLong() : null));
    }
}

/// <inheritdoc cref="Checkout.SkipAsLong"/>
internal sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = Checkout.SkipAsLong();
}

/// <inheritdoc cref="Checkout.SkipAsLong"/>
internal sealed class LongTheoryAttribute : TheoryAttribute
{
    public LongTheoryAttribute() => Skip = Checkout.SkipAsLong();
}
