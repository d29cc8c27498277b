using System.Numerics;

namespace Lpsd.Numerics;

internal static class Phasor
{
    /// <summary>
    /// exp(−2πi·numerator/denominator). The phase is reduced in integers to an eighth of a turn,
    /// so the result is good to the last bit however many turns it makes.
    /// </summary>
    public static Complex OfTurns(long numerator, long denominator)
    {
        var quarters = 4 * (numerator % denominator);
        var quadrant = (long)Math.Round((double)quarters / denominator);
        var (sin, cos) = double.SinCosPi(0.5 * (quarters - (quadrant * denominator)) / denominator);
        return (quadrant & 3) switch
        {
            0 => new Complex(cos, -sin),
            1 => new Complex(-sin, -cos),
            2 => new Complex(-cos, sin),
            _ => new Complex(sin, cos),
        };
    }
}
