using System.Runtime.InteropServices;

namespace Lpsd.Numerics;

/// <summary>
/// Uninitialised doubles outside the managed heap, aligned for SIMD. They return to the system on disposal,
/// not at some later collection, which is what lets a computation keep to its memory budget.
/// </summary>
internal sealed unsafe partial class AlignedBuffer : SafeHandle
{
    /// <summary>Doubles in a cache line, and in the widest register.</summary>
    public const int CacheLine = 8;

    private const int CacheLineBytes = CacheLine * sizeof(double);
    private const int HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    public AlignedBuffer(long length)
        : base(0, ownsHandle: true)
    {
        Length = length;
        var bytes = (nuint)(Math.Max(1, length) * sizeof(double));
        var isHuge = bytes >= 2 * HugePageBytes && OperatingSystem.IsLinux();
        SetHandle((nint)NativeMemory.AlignedAlloc(bytes, isHuge ? HugePageBytes : (nuint)CacheLineBytes));
        if (isHuge)
        {
            // Faulting in 4 KiB pages costs as much as a transform of them. A refusal only loses that gain.
            _ = Advise(handle, bytes, AdviseHugePages);
        }
    }

    public long Length { get; }

    public double* Start => (double*)handle;

    public Span<double> Span => new(Start, checked((int)Length));

    public override bool IsInvalid => handle == 0;

    /// <summary>The first cache line that starts at or after an address.</summary>
    public static double* Align(double* address) => (double*)(((nint)address + CacheLineBytes - 1) & -CacheLineBytes);

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree(Start);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint bytes, int advice);
}
