using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics;

/// <summary>
/// Four lanes of two floats each. A transform treats the two alike, and so does two transforms in single precision
/// for the price of one in double.
/// </summary>
internal readonly unsafe struct PairedLanes(Vector256<float> value) : IFftLanes<PairedLanes>
{
    public readonly Vector256<float> Value = value;

    public static int Count => Vector256<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes Create(double value) => new(Vector256.Create((float)value));

    public static double LaneOf(double value) => Unsafe.BitCast<Vector2, double>(new Vector2((float)value));

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes Broadcast(double lane) => new(Vector256.Create(lane).AsSingle());

    public static Func<long, Complex> TwiddlesOf(int length) => new PhasorTable(length).At;

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes Load(double* source) => new(Vector256.Load((float*)source));

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes operator +(PairedLanes left, PairedLanes right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes operator -(PairedLanes left, PairedLanes right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes operator *(PairedLanes left, PairedLanes right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes MultiplyAdd(PairedLanes left, PairedLanes right, PairedLanes addend) =>
        new(Vector256.MultiplyAddEstimate(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public static PairedLanes MultiplySubtractFrom(PairedLanes left, PairedLanes right, PairedLanes addend) =>
        new(
            Fma.IsSupported
                ? Fma.MultiplyAddNegated(left.Value, right.Value, addend.Value)
                : addend.Value - (left.Value * right.Value)
        );

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(double* rows, double* destination, nint destinationStride)
    {
        if (PortableLanes.Count == Count)
        {
            PortableLanes.Transpose(rows, destination, destinationStride);
            return;
        }

        for (var place = 0; place < Count * Count; place++)
        {
            destination[(place % Count * destinationStride) + (place / Count)] = rows[place];
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => Value.Store((float*)destination);
}
