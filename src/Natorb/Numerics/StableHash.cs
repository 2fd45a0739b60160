namespace Natorb;

/// <summary>The 64-bit FNV-1a hash, which is the same in every process and release.</summary>
internal sealed class StableHash
{
    private ulong state = 0xCBF29CE484222325;

    public StableHash Add(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            for (int shift = 0; shift < 64; shift += 8) Add((byte)(BitConverter.DoubleToUInt64Bits(value + 0.0) >> shift));
        return this;
    }

    public StableHash Add(string text)
    {
        foreach (byte value in System.Text.Encoding.UTF8.GetBytes(text)) Add(value);
        return this;
    }

    public override string ToString() => Invariant($"{state:x16}");

    private void Add(byte value) => state = (state ^ value) * 0x100000001B3;
}
