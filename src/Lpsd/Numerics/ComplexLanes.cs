using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics;

/// <summary>
/// One complex number in each lane. In memory, a register of real parts is followed by one of imaginary parts.
/// </summary>
internal readonly unsafe struct ComplexLanes<T>(T re, T im)
    where T : unmanaged, IFftLanes<T>
{
    public readonly T Re = re;
    public readonly T Im = im;

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> Load(double* source) => new(T.Load(source), T.Load(source + T.Count));

    /// <summary>The same number in every lane, from a real part followed by an imaginary part.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> Broadcast(double* pair) => new(T.Broadcast(pair[0]), T.Broadcast(pair[1]));

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> left, ComplexLanes<T> right) =>
        new(left.Re + right.Re, left.Im + right.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> left, ComplexLanes<T> right) =>
        new(left.Re - right.Re, left.Im - right.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> left, T right) => new(left.Re * right, left.Im * right);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> left, ComplexLanes<T> right) =>
        new(
            T.MultiplySubtractFrom(left.Im, right.Im, left.Re * right.Re),
            T.MultiplyAdd(left.Im, right.Re, left.Re * right.Im)
        );

    /// <summary>this + i·other.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> PlusI(ComplexLanes<T> other) => new(Re - other.Im, Im + other.Re);

    /// <summary>this − i·other.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> MinusI(ComplexLanes<T> other) => new(Re + other.Im, Im - other.Re);

    /// <summary>this + other·factor.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> PlusScaled(ComplexLanes<T> other, T factor) =>
        new(T.MultiplyAdd(other.Re, factor, Re), T.MultiplyAdd(other.Im, factor, Im));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination)
    {
        Re.Store(destination);
        Im.Store(destination + T.Count);
    }
}
