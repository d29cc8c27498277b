using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Lpsd.Numerics.Fourier;

/// <summary>Where a butterfly finds its inputs and leaves its outputs.</summary>
internal interface ILegs<T>
    where T : unmanaged, IFftLanes<T>
{
    ComplexLanes<T> Load(int leg);

    void Store(int leg, ComplexLanes<T> value);

    /// <summary>Moves on to the next butterfly.</summary>
    void Advance();
}

/// <summary>
/// A forward discrete Fourier transform of a few points, which loads every leg before it stores any.
/// Each has its own loop, because the JIT stops inlining a body this large into a small shared one.
/// </summary>
internal interface IButterfly
{
    static abstract int Radix { get; }

    static abstract void Run<T, TLegs>(TLegs first, nint count)
        where T : unmanaged, IFftLanes<T>
        where TLegs : struct, ILegs<T>;
}

internal readonly struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Run<T, TLegs>(TLegs first, nint count)
        where T : unmanaged, IFftLanes<T>
        where TLegs : struct, ILegs<T>
    {
        for (var legs = first; count > 0; count--, legs.Advance())
        {
            var (x0, x1) = (legs.Load(0), legs.Load(1));
            legs.Store(0, x0 + x1);
            legs.Store(1, x0 - x1);
        }
    }
}

internal readonly struct Radix3 : IButterfly
{
    private const double SinThirdTurn = 0.86602540378443864676;

    public static int Radix => 3;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Run<T, TLegs>(TLegs first, nint count)
        where T : unmanaged, IFftLanes<T>
        where TLegs : struct, ILegs<T>
    {
        for (var legs = first; count > 0; count--, legs.Advance())
        {
            var (x0, x1, x2) = (legs.Load(0), legs.Load(1), legs.Load(2));
            var sum = x1 + x2;
            var even = x0.PlusScaled(sum, T.Create(-0.5));
            var odd = (x1 - x2) * T.Create(SinThirdTurn);
            legs.Store(0, x0 + sum);
            legs.Store(1, even.MinusI(odd));
            legs.Store(2, even.PlusI(odd));
        }
    }
}

internal readonly struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Run<T, TLegs>(TLegs first, nint count)
        where T : unmanaged, IFftLanes<T>
        where TLegs : struct, ILegs<T>
    {
        for (var legs = first; count > 0; count--, legs.Advance())
        {
            var (x0, x1, x2, x3) = (legs.Load(0), legs.Load(1), legs.Load(2), legs.Load(3));
            var (sum02, difference02, sum13, difference13) = (x0 + x2, x0 - x2, x1 + x3, x1 - x3);
            legs.Store(0, sum02 + sum13);
            legs.Store(1, difference02.MinusI(difference13));
            legs.Store(2, sum02 - sum13);
            legs.Store(3, difference02.PlusI(difference13));
        }
    }
}

internal readonly struct Radix5 : IButterfly
{
    private const double CosFifthTurn = 0.30901699437494742410;
    private const double SinFifthTurn = 0.95105651629515357212;
    private const double CosTwoFifths = -0.80901699437494742410;
    private const double SinTwoFifths = 0.58778525229247312917;

    public static int Radix => 5;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Run<T, TLegs>(TLegs first, nint count)
        where T : unmanaged, IFftLanes<T>
        where TLegs : struct, ILegs<T>
    {
        for (var legs = first; count > 0; count--, legs.Advance())
        {
            var (x0, x1, x2, x3, x4) = (legs.Load(0), legs.Load(1), legs.Load(2), legs.Load(3), legs.Load(4));
            var (sum14, difference14, sum23, difference23) = (x1 + x4, x1 - x4, x2 + x3, x2 - x3);
            var even1 = x0.PlusScaled(sum14, T.Create(CosFifthTurn)).PlusScaled(sum23, T.Create(CosTwoFifths));
            var even2 = x0.PlusScaled(sum14, T.Create(CosTwoFifths)).PlusScaled(sum23, T.Create(CosFifthTurn));
            var odd1 = (difference14 * T.Create(SinFifthTurn)).PlusScaled(difference23, T.Create(SinTwoFifths));
            var odd2 = (difference14 * T.Create(SinTwoFifths)).PlusScaled(difference23, T.Create(-SinFifthTurn));
            legs.Store(0, x0 + sum14 + sum23);
            legs.Store(1, even1.MinusI(odd1));
            legs.Store(2, even2.MinusI(odd2));
            legs.Store(3, even2.PlusI(odd2));
            legs.Store(4, even1.PlusI(odd1));
        }
    }
}

internal readonly struct Radix8 : IButterfly
{
    private const double SqrtHalf = 0.70710678118654752440;

    public static int Radix => 8;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Run<T, TLegs>(TLegs first, nint count)
        where T : unmanaged, IFftLanes<T>
        where TLegs : struct, ILegs<T>
    {
        for (var legs = first; count > 0; count--, legs.Advance())
        {
            var (x0, x4) = (legs.Load(0), legs.Load(4));
            var (sum04, difference04) = (x0 + x4, x0 - x4);
            var (x2, x6) = (legs.Load(2), legs.Load(6));
            var (sum26, difference26) = (x2 + x6, x2 - x6);
            var (x1, x5) = (legs.Load(1), legs.Load(5));
            var (sum15, difference15) = (x1 + x5, x1 - x5);
            var (x3, x7) = (legs.Load(3), legs.Load(7));
            var (sum37, difference37) = (x3 + x7, x3 - x7);

            var (even0, odd0) = (sum04 + sum26, sum15 + sum37);
            legs.Store(0, even0 + odd0);
            legs.Store(4, even0 - odd0);

            var (even2, odd2) = (sum04 - sum26, sum15 - sum37);
            legs.Store(2, even2.MinusI(odd2));
            legs.Store(6, even2.PlusI(odd2));

            var (even1, odd1) = (difference04.MinusI(difference26), difference15.MinusI(difference37));
            odd1 = odd1.MinusI(odd1);
            legs.Store(1, even1.PlusScaled(odd1, T.Create(SqrtHalf)));
            legs.Store(5, even1.PlusScaled(odd1, T.Create(-SqrtHalf)));

            var (even3, odd3) = (difference04.PlusI(difference26), difference15.PlusI(difference37));
            odd3 = odd3.PlusI(odd3);
            legs.Store(3, even3.PlusScaled(odd3, T.Create(-SqrtHalf)));
            legs.Store(7, even3.PlusScaled(odd3, T.Create(SqrtHalf)));
        }
    }
}
