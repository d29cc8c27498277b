using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Lpsd.Simulation;

/// <summary>
/// Random numbers by position (SplitMix64), so that any part of a simulation can be made alone and in any order.
/// <see cref="Random"/> cannot do that, and does not promise the same sequence in a later .NET.
/// </summary>
internal readonly record struct RandomStream(ulong Key)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    /// <summary>An independent stream for each label.</summary>
    public RandomStream Branch(long label) => new(Mix(Mix(Key + GoldenGamma) ^ (ulong)label));

    public RandomStream Branch(string label) => label.Aggregate(this, (stream, letter) => stream.Branch(letter));

    /// <summary>Uniform between 0 and 1, and never either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform(long position) => ((long)(Mix(Key + ((ulong)position * GoldenGamma)) >> 12) + 0.5) / (1L << 52);

    /// <summary>Pairs of independent standard normals (Box–Muller), from pair number <paramref name="position"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormalPairs(long position, Span<double> first, Span<double> second)
    {
        const int Batch = 512;
        Span<double> radiusBatch = stackalloc double[Batch];
        Span<double> angleBatch = stackalloc double[Batch];
        for (var start = 0; start < first.Length; start += Batch)
        {
            var count = Math.Min(Batch, first.Length - start);
            var radius = radiusBatch[..count];
            var angle = angleBatch[..count];
            for (var index = 0; index < count; index++)
            {
                radius[index] = Uniform(2 * (position + start + index));
                angle[index] = Math.Tau * (Uniform((2 * (position + start + index)) + 1) - 0.5);
            }

            TensorPrimitives.Log(radius, radius);
            TensorPrimitives.Multiply(radius, -2, radius);
            TensorPrimitives.Sqrt(radius, radius);
            var cos = first.Slice(start, count);
            var sin = second.Slice(start, count);
            TensorPrimitives.Cos(angle, cos);
            TensorPrimitives.Sin(angle, sin);
            TensorPrimitives.Multiply(cos, radius, cos);
            TensorPrimitives.Multiply(sin, radius, sin);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
