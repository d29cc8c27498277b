namespace Lpsd.Numerics;

/// <summary>
/// A SIMD register of doubles. A kernel is written once against this interface, and the JIT compiles it for
/// <see cref="Lanes512"/> where <see cref="Lanes512.IsSupported"/>, and otherwise for <see cref="PortableLanes"/>.
/// </summary>
internal interface ILanes<TSelf> : IFftLanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract TSelf Load(ReadOnlySpan<double> source);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf value);

    static abstract TSelf Min(TSelf left, TSelf right);

    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf Floor(TSelf value);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Exp(TSelf value);

    static abstract TSelf Log(TSelf value);

    /// <summary>In each lane, <c>left &lt; right ? ifLess : otherwise</c>.</summary>
    static abstract TSelf WhereLess(TSelf left, TSelf right, TSelf ifLess, TSelf otherwise);

    static abstract TSelf Reverse(TSelf value);

    void Store(Span<double> destination);

    double Sum();
}
