using System.Numerics;

namespace Lpsd.Numerics;

/// <summary>
/// What a Fourier transform needs of a SIMD register. Each lane is as wide as a double, and holds one, or in
/// <see cref="PairedLanes"/> two floats.
/// </summary>
internal unsafe interface IFftLanes<TSelf>
    where TSelf : unmanaged, IFftLanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Create(double value);

    /// <summary>The bits of a lane that holds this value.</summary>
    static abstract double LaneOf(double value);

    /// <summary>The same bits in every lane.</summary>
    static abstract TSelf Broadcast(double lane);

    /// <summary>Gives exp(−2πi·n/length) for 0 ≤ n &lt; length, as exactly as a lane can hold it.</summary>
    static abstract Func<long, Complex> TwiddlesOf(int length);

    static abstract TSelf Load(double* source);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>left·right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>addend − left·right, fused where the processor can.</summary>
    static abstract TSelf MultiplySubtractFrom(TSelf left, TSelf right, TSelf addend);

    /// <summary>
    /// Transposes a square of <see cref="Count"/> rows that lie one after another. The stride counts lanes.
    /// </summary>
    static abstract void Transpose(double* rows, double* destination, nint destinationStride);

    void Store(double* destination);
}
