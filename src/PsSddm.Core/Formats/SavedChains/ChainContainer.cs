using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PsSddm.Runtime;

namespace PsSddm.Formats.SavedChains;

/// <summary>The framing of a saved chain, as docs/chain-format.md describes it: a header, and then checksummed arrays.</summary>
internal static class ChainContainer
{
    /// <summary>The newest version. A file has the oldest that holds its stages, so that older releases read all that they can.</summary>
    public const int Version = 3;

    /// <summary>The signature, the version and the file's length, eight bytes each, and then their checksum.</summary>
    public const int HeaderBytes = 32;

    /// <summary>Elements hashed at a time: few enough to be still in the cache after they are read.</summary>
    public const int BlockLength = 1 << 15;

    public static ReadOnlySpan<byte> Signature => "SDDMCHN\n"u8;

    /// <summary>An array's element size and length, as the two halves of one number.</summary>
    public static ulong Shape(int elementBytes, int length) => (uint)elementBytes | ((ulong)length << 32);

    public static ulong HashBlock<T>(ReadOnlySpan<T> block)
        where T : unmanaged => Crc32C(MemoryMarshal.AsBytes(block));

    /// <summary>Each checksum covers the one before, so that arrays cannot be moved or taken from another file.</summary>
    public static ulong Checksum(ulong previous, ulong shape, ReadOnlySpan<ulong> blockHashes) => HashBlock<ulong>([previous, shape, .. blockHashes]);

    public static void RequireLittleEndian()
    {
        if (!BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("Saved chains need a little-endian processor.");
        }
    }

    /// <summary>A loop over the processor's instruction. A library's hash runs unoptimised in a new process, where it costs more than all the rest.</summary>
    [MethodImpl(Compile.Hot)]
    private static uint Crc32C(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        foreach (byte last in bytes[(bytes.Length & ~7)..])
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return ~crc;
    }
}
