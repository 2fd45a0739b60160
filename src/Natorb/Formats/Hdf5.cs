using System.Buffers.Binary;
using PureHDF;

namespace Natorb;

/// <summary>Short forms for HDF5 files. An empty array is left out, and reads back as empty.</summary>
internal static class Hdf5
{
    public static H5Dataset Dataset(Matrix matrix) => new(matrix.Data, fileDims: [(ulong)matrix.Rows, (ulong)matrix.Columns]);

    public static H5Group With<T>(this H5Group group, string name, T[] values)
    {
        if (values.Length > 0) group[name] = values;
        return group;
    }

    public static H5Group With(this H5Group group, string name, Matrix matrix)
    {
        if (matrix.Data.Length > 0) group[name] = Dataset(matrix);
        return group;
    }

    public static T Get<T>(this IH5Object owner, string attribute) => owner.Attribute(attribute).Read<T>();

    public static T[] Values<T>(this IH5Group group, string name) => group.LinkExists(name) ? group.Dataset(name).Read<T[]>() : [];

    public static Matrix Matrix(this IH5Group group, string name) => group.Dataset(name).Space.Dimensions is [var rows, var columns]
        ? new((int)rows, (int)columns, group.Values<double>(name)) : throw new InvalidDataException($"{name} is not a matrix.");

    /// <summary>Refuses a file without HDF5's signature, or shorter than its superblock says.</summary>
    public static void CheckWhole(Stream stream, string path, string expected)
    {
        Span<byte> head = stackalloc byte[48];
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (!stream.CanSeek || count < 8 || !head.StartsWith((ReadOnlySpan<byte>)[0x89, .. "HDF\r\n\x1A\n"u8]))
            throw new InputException($"{path}: not {expected}");
        if (count < head.Length || BinaryPrimitives.ReadInt64LittleEndian(head[(head[8] < 2 ? 40 : 28)..]) > stream.Length)
            throw new InputException($"{path}: the file is truncated");
        stream.Position = 0;
    }
}
