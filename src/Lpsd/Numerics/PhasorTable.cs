using System.Numerics;

namespace Lpsd.Numerics;

/// <summary>
/// exp(−2πi·n/denominator) for 0 ≤ n &lt; denominator, as the product of a coarse and a fine turn. That is ten times
/// faster than <see cref="Phasor"/>, and off by a few roundings.
/// </summary>
internal sealed class PhasorTable
{
    private readonly int fineBits;
    private readonly Complex[] coarse;
    private readonly Complex[] fine;

    public PhasorTable(int denominator)
    {
        fineBits = BitOperations.Log2((uint)denominator) / 2;
        fine = [.. Enumerable.Range(0, 1 << fineBits).Select(turns => Phasor.OfTurns(turns, denominator))];
        coarse =
        [
            .. Enumerable
                .Range(0, (denominator >> fineBits) + 1)
                .Select(turns => Phasor.OfTurns((long)turns << fineBits, denominator)),
        ];
    }

    public Complex At(long turns) => coarse[turns >> fineBits] * fine[turns & (fine.Length - 1)];
}
