using System.Runtime.InteropServices;

namespace Natorb;

/// <summary>Uninitialised memory on a cache-line boundary. It may exceed 2 GB, and is returned at once on disposal.</summary>
internal sealed unsafe class NativeBuffer : IDisposable
{
    private const uint HugePage = 2 << 20;
    private const int UseHugePages = 14;

    private void* start;

    public NativeBuffer(long bytes = 0) => Reserve(bytes);

    ~NativeBuffer() => NativeMemory.AlignedFree(start);

    public long Bytes { get; private set; }

    public T* As<T>() => (T*)start;

    /// <summary>Room for a number of elements. If the buffer has to grow, its contents are lost.</summary>
    public T* Take<T>(long count)
    {
        Reserve(count * sizeof(T));
        return (T*)start;
    }

    public T* TakeZeroed<T>(long count)
    {
        NativeMemory.Clear(Take<T>(count), (nuint)(count * sizeof(T)));
        return (T*)start;
    }

    /// <summary>Frees the memory. The buffer can be filled again.</summary>
    public void Release()
    {
        NativeMemory.AlignedFree(start);
        start = null;
        Bytes = 0;
    }

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>Grows to so many bytes, if it has fewer.</summary>
    public void Reserve(long bytes)
    {
        if (bytes <= Bytes) return;
        Release();
        bool huge = bytes >= HugePage && OperatingSystem.IsLinux();
        start = NativeMemory.AlignedAlloc((nuint)bytes, huge ? HugePage : 64u);
        Bytes = bytes;

        // With huge pages, streaming through the factors costs far fewer page faults and address translations. It is only advice.
        if (huge) _ = Advise(start, (nuint)(bytes / HugePage * HugePage), UseHugePages);
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(void* start, nuint bytes, int advice);
}
