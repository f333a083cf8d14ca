using System.Runtime.InteropServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Mpi;

/// <summary>
/// The few functions of MPI that a solve needs. Open MPI's handles are addresses, and MPICH's are 32-bit numbers. Both
/// are passed here as a whole register, and get a zeroed one to be written to, which suits any little-endian processor.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    public const string HowToInstall = "Install Open MPI or MPICH on every host: on Debian or Ubuntu, the package openmpi-bin or mpich; on a cluster, load its MPI module.";

    /// <summary>From MPICH's mpi.h.</summary>
    private const int MpichWorld = 0x44000000, MpichByte = 0x4c00010d;

    private static readonly string[] s_openMpi = ["libmpi.so.40", "libmpi.40.dylib"], s_mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    private MpiLibrary(nint library, string name)
    {
        nint Find(string symbol) => NativeLibrary.TryGetExport(library, symbol, out nint address) ? address
            : throw new SddmException(SddmError.MpiNotFound, $"The library '{name}' has no {symbol}, so it is not a library of MPI 3. {HowToInstall}");

        Name = name;
        (World, Byte) = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world) ? (world, Find("ompi_mpi_byte")) : (MpichWorld, MpichByte);
        InitThread = (delegate* unmanaged<void*, void*, int, int*, int>)Find("MPI_Init_thread");
        Finish = (delegate* unmanaged<int>)Find("MPI_Finalize");
        Abort = (delegate* unmanaged<nint, int, int>)Find("MPI_Abort");
        CommRank = (delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_rank");
        CommSize = (delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_size");
        CommDup = (delegate* unmanaged<nint, nint*, int>)Find("MPI_Comm_dup");
        Ibarrier = (delegate* unmanaged<nint, nint*, int>)Find("MPI_Ibarrier");
        Iallgather = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Find("MPI_Iallgather");
        Ialltoall = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Find("MPI_Ialltoall");
        Isend = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Find("MPI_Isend");
        Irecv = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Find("MPI_Irecv");
        Test = (delegate* unmanaged<nint*, int*, void*, int>)Find("MPI_Test");
    }

    public string Name { get; }

    public nint World { get; }

    public nint Byte { get; }

    public delegate* unmanaged<void*, void*, int, int*, int> InitThread { get; }

    public delegate* unmanaged<int> Finish { get; }

    public delegate* unmanaged<nint, int, int> Abort { get; }

    public delegate* unmanaged<nint, int*, int> CommRank { get; }

    public delegate* unmanaged<nint, int*, int> CommSize { get; }

    public delegate* unmanaged<nint, nint*, int> CommDup { get; }

    public delegate* unmanaged<nint, nint*, int> Ibarrier { get; }

    public delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> Iallgather { get; }

    public delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> Ialltoall { get; }

    public delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> Isend { get; }

    public delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> Irecv { get; }

    public delegate* unmanaged<nint*, int*, void*, int> Test { get; }

    /// <param name="given">A name or path. By default, the launcher's variables tell which MPI to try first.</param>
    public static MpiLibrary Load(string? given)
    {
        static bool Has(string variable) => Environment.GetEnvironmentVariable(variable) is not null;
        string[] names = given is not null ? [given] : Has("PMI_RANK") && !Has("OMPI_COMM_WORLD_RANK") ? [.. s_mpich, .. s_openMpi] : [.. s_openMpi, .. s_mpich];
        ForbidPatching();
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
            {
                return new(library, name);
            }
        }

        throw new SddmException(
            SddmError.MpiNotFound,
            $"No MPI library could be loaded on {Environment.MachineName}; tried {string.Join(", ", names)}. {HowToInstall} -MpiLibrary takes the path of one that is elsewhere.");
    }

    /// <summary>
    /// UCX, under either MPI, would rewrite the code of mmap as it loads, which crashes any thread that is running it. The
    /// user's own setting stands. .NET keeps its variables apart from those that a native library sees.
    /// </summary>
    private static void ForbidPatching()
    {
        if (OperatingSystem.IsLinux())
        {
            _ = setenv([.. "UCX_MEM_MMAP_HOOK_MODE\0"u8], [.. "none\0"u8], overwrite: 0);
        }
    }

    [DllImport("libc")]
    private static extern int setenv(byte[] name, byte[] value, int overwrite);
}
