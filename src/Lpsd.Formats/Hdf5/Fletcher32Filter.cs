using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using Lpsd.Formats.Errors;

namespace Lpsd.Formats.Hdf5;

/// <summary>A chunk ends in the sum of its 16-bit words and the sum of those running sums, both modulo 65535.</summary>
internal static class Fletcher32Filter
{
    private const ulong Modulus = ushort.MaxValue;

    /// <summary>A lane's sum of sums over this many registers stays below 2³².</summary>
    private const int RegistersBeforeOverflow = 256;

    /// <summary>Swapping the bytes of a word multiplies it by this, modulo 65535.</summary>
    private const ulong ByteSwapFactor = 256;

    /// <returns>The size without the checksum.</returns>
    public static int Verify(ReadOnlySpan<byte> chunk)
    {
        Damage.Require(chunk.Length >= FieldSize.Checksum, "an HDF5 chunk lacks its checksum");
        var data = chunk[..^FieldSize.Checksum];

        // The words are big-endian, but it is quicker to swap the sums than every word.
        var words = MemoryMarshal.Cast<byte, ushort>(data);
        var (sum, sumOfSums) = (0UL, 0UL);
        while (words.Length >= Vector<ushort>.Count)
        {
            var count = Vector<ushort>.Count * Math.Min(RegistersBeforeOverflow, words.Length / Vector<ushort>.Count);
            var block = SumsOf(MemoryMarshal.Cast<ushort, Vector<ushort>>(words[..count]));
            (sum, sumOfSums) = (
                (sum + block.Sum) % Modulus,
                (sumOfSums + ((ulong)count * sum) + block.SumOfSums) % Modulus
            );
            words = words[count..];
        }

        foreach (var word in words)
        {
            sum += word;
            sumOfSums += sum;
        }

        if (data.Length % 2 == 1)
        {
            sum += data[^1];
            sumOfSums += sum;
        }

        var checksum = chunk[^FieldSize.Checksum..];
        var storedSum = BinaryPrimitives.ReadUInt16LittleEndian(checksum) % Modulus;
        var storedSumOfSums = BinaryPrimitives.ReadUInt16LittleEndian(checksum[sizeof(ushort)..]) % Modulus;
        bool Matches(ulong factor) =>
            sum * factor % Modulus == storedSum && sumOfSums * factor % Modulus == storedSumOfSums;

        // HDF5 before 1.6.3 stored the sums without that swap.
        Damage.Require(Matches(ByteSwapFactor) || Matches(1), "an HDF5 chunk fails its Fletcher32 checksum");
        return data.Length;
    }

    /// <summary>
    /// Of n words, word i enters the sum of sums n − i times. With w words in a register, the one in lane l of register
    /// r enters its lane's own sum of sums n/w − r times, so that counts w-fold, less l times the lane's sum.
    /// </summary>
    private static (ulong Sum, ulong SumOfSums) SumsOf(ReadOnlySpan<Vector<ushort>> registers)
    {
        Vector<uint> low = default,
            high = default,
            lowOfSums = default,
            highOfSums = default;
        foreach (var register in registers)
        {
            low += Vector.WidenLower(register);
            high += Vector.WidenUpper(register);
            lowOfSums += low;
            highOfSums += high;
        }

        var (sum, sumOfSums, half) = (0UL, 0UL, Vector<uint>.Count);
        for (var lane = 0; lane < half; lane++)
        {
            sum += low[lane] + high[lane];
            sumOfSums += (ulong)(2 * half) * ((ulong)lowOfSums[lane] + highOfSums[lane]);
            sumOfSums -= ((ulong)lane * low[lane]) + ((ulong)(half + lane) * high[lane]);
        }

        return (sum, sumOfSums);
    }
}
