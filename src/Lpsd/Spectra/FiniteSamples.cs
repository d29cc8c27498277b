using System.Numerics.Tensors;

namespace Lpsd.Spectra;

internal static class FiniteSamples
{
    /// <param name="position">The place of the first sample in its segment.</param>
    public static void Require(ReadOnlySpan<double> samples, long position)
    {
        if (TensorPrimitives.IsFiniteAll(samples))
        {
            return;
        }

        for (var index = 0; index < samples.Length; index++)
        {
            if (!double.IsFinite(samples[index]))
            {
                throw new InputException(
                    $"Sample {position + index} of the segment is {samples[index]}. "
                        + "Split the data at gaps, so that each segment holds only finite values."
                );
            }
        }
    }
}
