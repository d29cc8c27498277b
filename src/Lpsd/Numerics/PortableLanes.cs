using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics;

/// <summary>The register that any processor offers: four doubles with AVX2, two with SSE or NEON.</summary>
internal readonly unsafe struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    public readonly Vector<double> Value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Create(double value) => new(Vector.Create(value));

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
    public static PortableLanes MultiplyAdd(PortableLanes left, PortableLanes right, PortableLanes addend) => new(Vector.MultiplyAddEstimate(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Min(PortableLanes left, PortableLanes right) => new(Vector.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Max(PortableLanes left, PortableLanes right) => new(Vector.MaxNative(left.Value, right.Value));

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
    public static PortableLanes WhereLess(PortableLanes left, PortableLanes right, PortableLanes ifLess, PortableLanes otherwise) => new(Vector.ConditionalSelect(Vector.LessThan<double>(left.Value, right.Value), ifLess.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => Value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<double> destination) => Value.CopyTo(destination);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector.Sum(Value);
}
