using System.Numerics;

namespace Lpsd.Numerics;

/// <summary>Real and imaginary parts in separate arrays, so that sums over them use whole registers.</summary>
internal sealed class ComplexVector(int length)
{
    private readonly double[] re = new double[length];
    private readonly double[] im = new double[length];

    public int Length => re.Length;

    public Complex this[int index]
    {
        get => new(re[index], im[index]);
        set => (re[index], im[index]) = (value.Real, value.Imaginary);
    }

    public static ComplexVector Of(int length, Func<int, Complex> valueAt)
    {
        var vector = new ComplexVector(length);
        for (var index = 0; index < length; index++)
        {
            vector[index] = valueAt(index);
        }

        return vector;
    }

    /// <summary>Σ this*·other over the first elements.</summary>
    public Complex Inner(ComplexVector other, int count)
    {
        var (real, imaginary) = (Vector<double>.Zero, Vector<double>.Zero);
        var index = 0;
        for (; index <= count - Vector<double>.Count; index += Vector<double>.Count)
        {
            var (a, b) = (new Vector<double>(re, index), new Vector<double>(im, index));
            var (c, d) = (new Vector<double>(other.re, index), new Vector<double>(other.im, index));
            real += (a * c) + (b * d);
            imaginary += (a * d) - (b * c);
        }

        var sum = new Complex(Vector.Sum(real), Vector.Sum(imaginary));
        for (; index < count; index++)
        {
            sum += Complex.Conjugate(this[index]) * other[index];
        }

        return sum;
    }

    /// <summary>Adds factor·other to the first elements.</summary>
    public void AddScaled(ComplexVector other, Complex factor, int count)
    {
        var (c, d) = (new Vector<double>(factor.Real), new Vector<double>(factor.Imaginary));
        var index = 0;
        for (; index <= count - Vector<double>.Count; index += Vector<double>.Count)
        {
            var (a, b) = (new Vector<double>(other.re, index), new Vector<double>(other.im, index));
            (new Vector<double>(re, index) + (a * c) - (b * d)).CopyTo(re, index);
            (new Vector<double>(im, index) + (a * d) + (b * c)).CopyTo(im, index);
        }

        for (; index < count; index++)
        {
            this[index] += factor * other[index];
        }
    }
}
