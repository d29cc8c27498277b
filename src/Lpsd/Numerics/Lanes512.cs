using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics;

/// <summary>Eight doubles in an AVX-512 register.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    public readonly Vector512<double> Value = value;

    public static bool IsSupported => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Create(double value) => new(Vector512.Create(value));

    public static double LaneOf(double value) => value;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Broadcast(double lane) => Create(lane);

    public static Func<long, Complex> TwiddlesOf(int length) => turns => Phasor.OfTurns(turns, length);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(ReadOnlySpan<double> source) => new(Vector512.Create(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 value) => new(-value.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Floor(Lanes512 value) => new(Vector512.Floor(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Exp(Lanes512 value) => new(Vector512.Exp(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Log(Lanes512 value) => new(Vector512.Log(value.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 WhereLess(Lanes512 left, Lanes512 right, Lanes512 ifLess, Lanes512 otherwise) =>
        new(
            Vector512.ConditionalSelect(
                Vector512.LessThan<double>(left.Value, right.Value),
                ifLess.Value,
                otherwise.Value
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplySubtractFrom(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Avx512F.FusedMultiplyAddNegated(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Reverse(Lanes512 value) =>
        new(Avx512F.PermuteVar8x64(value.Value, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0)));

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(double* rows, double* destination, nint destinationStride)
    {
        var (row0, row1, row2, row3) = (
            Vector512.Load(rows),
            Vector512.Load(rows + 8),
            Vector512.Load(rows + 16),
            Vector512.Load(rows + 24)
        );
        var (row4, row5, row6, row7) = (
            Vector512.Load(rows + 32),
            Vector512.Load(rows + 40),
            Vector512.Load(rows + 48),
            Vector512.Load(rows + 56)
        );
        TransposePairs(
            Avx512F.UnpackLow(row0, row1),
            Avx512F.UnpackLow(row2, row3),
            Avx512F.UnpackLow(row4, row5),
            Avx512F.UnpackLow(row6, row7),
            destination,
            2 * destinationStride
        );
        TransposePairs(
            Avx512F.UnpackHigh(row0, row1),
            Avx512F.UnpackHigh(row2, row3),
            Avx512F.UnpackHigh(row4, row5),
            Avx512F.UnpackHigh(row6, row7),
            destination + destinationStride,
            2 * destinationStride
        );
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => Value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<double> destination) => Value.CopyTo(destination);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector512.Sum(Value);

    /// <summary>Transposes four registers as a 4 × 4 square of pairs of doubles.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void TransposePairs(
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d,
        double* destination,
        nint stride
    )
    {
        const byte Even = 0b10_00_10_00;
        const byte Odd = 0b11_01_11_01;
        var (upperEven, upperOdd) = (Avx512F.Shuffle4x128(a, b, Even), Avx512F.Shuffle4x128(a, b, Odd));
        var (lowerEven, lowerOdd) = (Avx512F.Shuffle4x128(c, d, Even), Avx512F.Shuffle4x128(c, d, Odd));
        Avx512F.Shuffle4x128(upperEven, lowerEven, Even).Store(destination);
        Avx512F.Shuffle4x128(upperOdd, lowerOdd, Even).Store(destination + stride);
        Avx512F.Shuffle4x128(upperEven, lowerEven, Odd).Store(destination + (2 * stride));
        Avx512F.Shuffle4x128(upperOdd, lowerOdd, Odd).Store(destination + (3 * stride));
    }
}
