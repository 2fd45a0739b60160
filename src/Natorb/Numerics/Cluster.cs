using System.Globalization;
using System.Runtime.InteropServices;

namespace Natorb;

/// <summary>
/// The processes of one MPI job, through the system's Open MPI or MPICH library. Every rank makes the same calculation, on the
/// thread that joined; each holds its own slice of the repulsion, and all get the same result.
/// </summary>
public sealed unsafe class Cluster : IDisposable
{
    private const int Funneled = 1, MostPerCall = 1 << 20;

    private readonly nint library, world, doubles, sum, inPlace;
    private readonly delegate* unmanaged<nint, double*, int, nint, nint, nint, int> allReduce;
    private bool finished;

    private Cluster(nint library, int expected)
    {
        // Open MPI's handles are addresses, and those of the MPICH family are fixed numbers.
        this.library = library;
        (doubles, sum, inPlace) = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out world)
            ? (Export("ompi_mpi_double"), Export("ompi_mpi_op_sum"), 1) : (0x4C00080B, 0x58000003, -1);
        if (world == 0) world = 0x44000000;
        int provided, rank, size;
        ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, Funneled, &provided);
        ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank);
        ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size);
        allReduce = (delegate* unmanaged<nint, double*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
        (Rank, Size) = (rank, size);
        if (size != expected)
        {
            throw new ResourceException(
                Invariant($"{expected} processes were started, but the MPI library sees {size}; ")
                + Invariant($"use the launcher that goes with it"));
        }
        Neighbours = Setting("OMPI_COMM_WORLD_LOCAL_SIZE") ?? Setting("MPI_LOCALNRANKS") ?? Setting("SLURM_NTASKS_PER_NODE") ?? 1;
    }

    /// <summary>This process's number, from 0.</summary>
    public int Rank { get; }

    /// <summary>The number of processes.</summary>
    public int Size { get; }

    /// <summary>The bytes that this process has summed with the others so far.</summary>
    internal long Traffic { get; private set; }

    /// <summary>The ranks on this machine, this one included.</summary>
    internal int Neighbours { get; }

    /// <summary>The cores that a rank has to itself.</summary>
    internal int Cores => Setting("SLURM_CPUS_PER_TASK")
        ?? (Setting("OMPI_MCA_orte_bound_at_launch") == 1
            ? Environment.ProcessorCount
            : Math.Max(1, Environment.ProcessorCount / Neighbours));

    /// <summary>
    /// Joins the job, if mpirun or srun started this process as one. Otherwise it loads nothing, and gives null.
    /// </summary>
    /// <exception cref="ResourceException">There is no MPI library that matches the launcher.</exception>
    public static Cluster? Join()
    {
        // A single task under srun is an ordinary run, and needs no MPI library.
        int? tasks = Setting("PMI_SIZE") ?? Setting("SLURM_STEP_NUM_TASKS");
        if ((Setting("OMPI_COMM_WORLD_SIZE") ?? (tasks > 1 ? tasks : null)) is not int size) return null;
        string[] open = ["libmpi.so.40", "libmpi.40.dylib"], mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];
        string[] names = Environment.GetEnvironmentVariable("NATORB_MPI_LIBRARY") is { } named
            ? [named]
            : Setting("PMI_SIZE") is null ? [.. open, .. mpich] : [.. mpich, .. open];
        foreach (string name in names)
            if (NativeLibrary.TryLoad(name, out nint library)) return new(library, size);
        throw new ResourceException(
            $"started as one of several processes, but no MPI library was found ({string.Join(", ", names)}); "
            + "set NATORB_MPI_LIBRARY to its path");
    }

    /// <summary>Ends every process of the job at once. Call it when this one cannot go on, or the others will wait for ever.</summary>
    public void Abort(int status) => ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(world, status);

    /// <summary>Leaves the job, together with all the other processes.</summary>
    public void Dispose()
    {
        if (!finished) ((delegate* unmanaged<int>)Export("MPI_Finalize"))();
        finished = true;
    }

    /// <summary>Replaces values by their sums over all ranks. MPI itself ends the job on an error.</summary>
    internal void Sum(double* values, long count)
    {
        for (long first = 0; first < count; first += MostPerCall)
            allReduce(inPlace, values + first, (int)Math.Min(MostPerCall, count - first), doubles, sum, world);
        Traffic += 8 * count;
    }

    /// <summary>The least of a number over all ranks.</summary>
    internal double Least(double value)
    {
        var all = new double[Size];
        all[Rank] = value;
        fixed (double* data = all) Sum(data, Size);
        return all.Min();
    }

    private static int? Setting(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int value) ? value : null;

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
