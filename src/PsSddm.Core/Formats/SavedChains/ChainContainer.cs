using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace PsSddm.Formats;

/// <summary>The framing of a saved chain, as docs/chain-format.md describes it: a header, and then checksummed arrays.</summary>
internal static class ChainContainer
{
    /// <summary>Raise this whenever the container, the matrix or a stage changes what it writes.</summary>
    public const int Version = 1;

    /// <summary>The signature, the version and the file's length, eight bytes each, and then their checksum.</summary>
    public const int HeaderBytes = 32;

    /// <summary>Elements hashed at a time: few enough to be still in the cache after they are read.</summary>
    public const int BlockLength = 1 << 15;

    public static ReadOnlySpan<byte> Signature => "SDDMCHN\n"u8;

    /// <summary>An array's element size and length, as the two halves of one number.</summary>
    public static ulong Shape(int elementBytes, int length) => (uint)elementBytes | ((ulong)length << 32);

    public static ulong HashBlock<T>(ReadOnlySpan<T> block)
        where T : unmanaged => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(block));

    /// <summary>Each checksum covers the one before, so that arrays cannot be moved or taken from another file.</summary>
    public static ulong Checksum(ulong previous, ulong shape, ReadOnlySpan<ulong> blockHashes) => HashBlock<ulong>([previous, shape, .. blockHashes]);

    public static void RequireLittleEndian()
    {
        if (!BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("Saved chains need a little-endian processor.");
        }
    }
}
