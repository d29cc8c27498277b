using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics;

/// <summary>The register that any processor offers: four doubles with AVX2, two with SSE or NEON.</summary>
internal readonly unsafe struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    public readonly Vector<double> Value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Create(double value) => new(Vector.Create(value));

    public static double LaneOf(double value) => value;

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Broadcast(double lane) => Create(lane);

    public static Func<long, Complex> TwiddlesOf(int length) => turns => Phasor.OfTurns(turns, length);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Load(double* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Load(ReadOnlySpan<double> source) => new(Vector.Create(source));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes left, PortableLanes right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes left, PortableLanes right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes left, PortableLanes right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator /(PortableLanes left, PortableLanes right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes value) => new(-value.Value);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes MultiplyAdd(PortableLanes left, PortableLanes right, PortableLanes addend) =>
        new(Vector.MultiplyAddEstimate(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Min(PortableLanes left, PortableLanes right) =>
        new(Vector.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Max(PortableLanes left, PortableLanes right) =>
        new(Vector.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Abs(PortableLanes value) => new(Vector.Abs(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Floor(PortableLanes value) => new(Vector.Floor(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Sqrt(PortableLanes value) => new(Vector.SquareRoot(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Exp(PortableLanes value) => new(Vector.Exp(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Log(PortableLanes value) => new(Vector.Log(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes WhereLess(
        PortableLanes left,
        PortableLanes right,
        PortableLanes ifLess,
        PortableLanes otherwise
    ) => new(Vector.ConditionalSelect(Vector.LessThan<double>(left.Value, right.Value), ifLess.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes MultiplySubtractFrom(PortableLanes left, PortableLanes right, PortableLanes addend) =>
        Fma.IsSupported && Count == 4
            ? new(
                Fma.MultiplyAddNegated(left.Value.AsVector256(), right.Value.AsVector256(), addend.Value.AsVector256())
                    .AsVector()
            )
            : MultiplyAdd(-left, right, addend);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Reverse(PortableLanes value) =>
        new(
            Count switch
            {
                2 => Vector128.Shuffle(value.Value.AsVector128(), Vector128.Create(1, 0)).AsVector(),
                4 => Vector256.Shuffle(value.Value.AsVector256(), Vector256.Create(3, 2, 1, 0)).AsVector(),
                _ => Vector512.Shuffle(value.Value.AsVector512(), Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0)).AsVector(),
            }
        );

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(double* rows, double* destination, nint destinationStride)
    {
        if (Avx.IsSupported && Count == 4)
        {
            var (row0, row1, row2, row3) = (
                Vector256.Load(rows),
                Vector256.Load(rows + 4),
                Vector256.Load(rows + 8),
                Vector256.Load(rows + 12)
            );
            var (upperEven, upperOdd) = (Avx.UnpackLow(row0, row1), Avx.UnpackHigh(row0, row1));
            var (lowerEven, lowerOdd) = (Avx.UnpackLow(row2, row3), Avx.UnpackHigh(row2, row3));
            Avx.Permute2x128(upperEven, lowerEven, 0x20).Store(destination);
            Avx.Permute2x128(upperOdd, lowerOdd, 0x20).Store(destination + destinationStride);
            Avx.Permute2x128(upperEven, lowerEven, 0x31).Store(destination + (2 * destinationStride));
            Avx.Permute2x128(upperOdd, lowerOdd, 0x31).Store(destination + (3 * destinationStride));
            return;
        }

        for (var row = 0; row < Count; row++)
        {
            for (var column = 0; column < Count; column++)
            {
                destination[(column * destinationStride) + row] = rows[(row * Count) + column];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => Value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<double> destination) => Value.CopyTo(destination);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector.Sum(Value);
}
