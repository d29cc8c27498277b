namespace Lpsd.Numerics.Fourier;

/// <summary>A checked transform over spans, with the widest lanes of this processor. Threads may share it.</summary>
internal sealed unsafe class SpanFft
{
    private readonly Fft<Lanes512>? wide;
    private readonly Fft<PortableLanes>? portable;

    /// <param name="length">One of <see cref="FftSizes"/>.</param>
    public SpanFft(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(length, FftSizes.AtLeast(length));
        Length = length;
        wide = Lanes512.IsSupported ? Fft<Lanes512>.OfLength(length) : null;
        portable = Lanes512.IsSupported ? null : Fft<PortableLanes>.OfLength(length);
    }

    public int Length { get; }

    /// <summary>Replaces x by Σ x_n·exp(−2πi·nk/length).</summary>
    public void Forward(Span<double> re, Span<double> im, Span<double> work) => Backward(im, re, work);

    /// <summary>Replaces x by Σ x_k·exp(2πi·nk/length). <paramref name="work"/> holds twice the length.</summary>
    public void Backward(Span<double> re, Span<double> im, Span<double> work)
    {
        fixed (
            double* real = re[..Length],
                imaginary = im[..Length],
                scratch = work[..(2 * Length)]
        )
        {
            wide?.Backward(real, imaginary, real, imaginary, scratch);
            portable?.Backward(real, imaginary, real, imaginary, scratch);
        }
    }
}
