namespace Lpsd.Matched.Weighting;

/// <summary>
/// A band's weight through a piece: a cubic B-spline over the frames' weights. Straight lines between them would give a
/// loud line side bands at multiples of the frames' rate.
/// </summary>
internal sealed class WeightCurve(double[] frameWeights)
{
    public int Hops => frameWeights.Length - 1;

    /// <summary>The weight at equal steps between two frames.</summary>
    /// <param name="offset">Of the first place, in steps.</param>
    public void Fill(int hop, double offset, Span<double> weights)
    {
        double At(int frame) => frameWeights[Math.Clamp(frame, 0, Hops)];
        var (a, b, c, d) = (At(hop - 1), At(hop), At(hop + 1), At(hop + 2));
        var (constant, linear) = ((a + (4 * b) + c) / 6, (c - a) / 2);
        var (square, cube) = ((a - (2 * b) + c) / 2, (d - a + (3 * (b - c))) / 6);
        var step = 1.0 / weights.Length;
        for (var index = 0; index < weights.Length; index++)
        {
            var x = (index + offset) * step;
            weights[index] = constant + (x * (linear + (x * (square + (x * cube)))));
        }
    }
}
