using System.IO.Compression;
using System.Text.Json.Nodes;
using PureHDF;

namespace Natorb.Tests;

/// <summary>
/// The files in Stored/1.1.0, which that release wrote for the jobs below. Its search, walk and scans were stopped part of the way, and
/// the reference values and counts of builds are those of its runs that were not. Those in Stored/1.2.0 are of finished jobs.
/// </summary>
public sealed class ReleaseSampleTests : IDisposable
{
    private const string Small = "--weak-orbitals 1 --basis";
    private readonly Folder folder = new();

    [Theory]
    [InlineData("search.h5"), InlineData("walk.h5"), InlineData("scan.h5"), InlineData("relaxed-scan.h5"), InlineData("reaction.h5")]
    public void ACheckpointThatIsReadAndWrittenAgainLosesNothing(string name)
    {
        if (name == "reaction.h5") ReactionCheckpointFile.Write(ReactionCheckpointFile.Read(Stored(name)), folder[name]);
        else CheckpointFile.Write(CheckpointFile.Read(Stored(name)), folder[name]);
        using var stored = H5File.OpenRead(Stored(name));
        using var again = H5File.OpenRead(folder[name]);
        AssertKept(stored, again);
    }

    [Theory]
    [InlineData("recoupled.h5", "energy @n2-stretched --correction recoupled-ccsd-t", "recoupled_ccsd_t", -107.44485894)]
    [InlineData("scan.h5", "scan @lih --correction ftpbe --bond 1-2=1.4:2.2:3", "ftpbe", -7.92470649)]
    public void FixedCoresAndAmplitudesStayWholeAndResume(string name, string job, string correction, double energy)
    {
        string path = Stored(name, "1.2.0");
        CheckpointFile.Write(CheckpointFile.Read(path), folder[name]);
        using var stored = H5File.OpenRead(path);
        using var again = H5File.OpenRead(folder[name]);
        AssertKept(stored, again);
        JsonNode result = Command.Json($"{job} --basis STO-3G --restart {path}");
        Assert.Equal(energy, result.Number($"energy.corrections.{correction}.total"), 1e-6);
        Assert.InRange(result.Number("solver.builds"), 1, 20);
    }

    [Fact]
    public void ASearchGoesOnAfterItsFourthDescent()
    {
        List<(string Stage, int Step)> steps = [];
        Result result = new Calculation(Samples.Molecule("n2"), BasisSet.Named("6-31G"), new() { WeakOrbitals = 1 })
        {
            Restart = CheckpointFile.Read(Stored("search.h5")),
            OnProgress = progress => steps.Add((progress.Stage, progress.Step)),
        }.Energy();
        Assert.Empty(result.Warnings);
        Assert.Equal(-109.11064510, result.Energy, 1e-7);
        Assert.DoesNotContain(steps, step => step.Stage == "first descent");
        Assert.InRange(steps.First(step => step.Stage == "search").Step, 4, int.MaxValue);
    }

    [Theory]
    [InlineData("walk.h5", $"optimize @water-distorted {Small} 6-31G", 194, -76.13305140)]
    [InlineData("scan.h5", $"scan @lih {Small} 6-31G --functional pnof7s --mp2 --bond 1-2=1.4:2.6:5", 826,
        -7.98656052, -7.99646657, -7.98931316, -7.97667886, -7.96349720)]
    [InlineData("relaxed-scan.h5", $"scan @water {Small} STO-3G --bond 1-2=0.9:1.3:3 --relax", 558,
        -75.00238884, -75.01593676, -74.98030188)]
    public void AWalkOrAScanGoesOnToTheReleasesResult(string name, string job, int wholeBuilds, params double[] energies)
    {
        JsonNode result = Command.Json($"{job} --restart {Stored(name)}");
        Assert.Empty(result.Strings("warnings"));
        JsonNode[] points = result["scan"] is JsonArray scan ? [.. scan] : [result];
        Samples.AssertClose(energies, points.Select(point => point.Number("energy.total")), 1e-7);
        Assert.InRange(result.Number("solver.builds"), 1, 0.6 * wholeBuilds);
    }

    [Fact]
    public void AReactionKeepsItsKeysAndResumesAtOnce()
    {
        JsonNode stored = Repository.Valid(JsonNode.Parse(File.ReadAllText(Stored("reaction.json"))));
        const string job = "reaction \"@h2 -> 2 @h\" --basis 6-31G --optimize --frequencies";
        Assert.Equal("1.1.0", (string)stored["natorb_version"]);
        Assert.Empty(Keys(stored).Except(Keys(Command.Json(job))));
        JsonNode resumed = Command.Json($"{job} --restart {Stored("reaction.h5")}");
        foreach (string key in (string[])["energy", "energy_0k", "enthalpy", "gibbs", "hartree_fock"])
            Assert.Equal(stored["reaction"].Number(key), resumed["reaction"].Number(key), 1e-8);
        Assert.All(resumed["reaction"]["species"].AsArray(), species => Assert.Equal(1, species.Number("result.solver.builds")));
    }

    // The orbitals' signs are free, and the density stands for them.
    [Fact]
    public void ArraysKeepTheirTypesShapesAndValues()
    {
        Command.Json($"energy @water {Small} 6-31G --functional pnof7 --arrays ~/fresh.npz", folder);
        using ZipArchive stored = ZipFile.OpenRead(Stored("arrays.npz"));
        using ZipArchive fresh = ZipFile.OpenRead(folder["fresh.npz"]);
        Assert.Equal(10, stored.Entries.Count);
        Assert.All(stored.Entries, entry =>
        {
            (string header, byte[] data) = Npy(entry);
            (string freshHeader, byte[] freshData) = Npy(fresh.GetEntry(entry.Name));
            Assert.Equal(header, freshHeader);
            if (!header.Contains("<f8", StringComparison.Ordinal)) Assert.Equal(data, freshData);
            else if (entry.Name != "orbitals.npy") Samples.AssertClose(Doubles(data), Doubles(freshData), 1e-4);
        });
    }

    public void Dispose() => folder.Dispose();

    private static string Stored(string name, string release = "1.1.0") => Repository.Path($"tests/Natorb.Tests/Stored/{release}/{name}");

    private static IEnumerable<string> Keys(JsonNode node) => node switch
    {
        JsonObject members => members.SelectMany(member => Keys(member.Value).Select(key => $"{member.Key}.{key}").Prepend(member.Key)),
        JsonArray items => items.SelectMany(Keys),
        _ => [],
    };

    // Eight bytes of signature and version come before the length of the header.
    private static (string Header, byte[] Data) Npy(ZipArchiveEntry entry)
    {
        using var reader = new BinaryReader(entry.Open());
        reader.ReadBytes(8);
        return (new(reader.ReadChars(reader.ReadUInt16())), reader.ReadBytes((int)entry.Length));
    }

    private static IEnumerable<double> Doubles(byte[] data) => data.Chunk(sizeof(double)).Select(bytes => BitConverter.ToDouble(bytes));

    private static void AssertKept(IH5Object stored, IH5Object again)
    {
        static object Value(IH5Attribute attribute) => attribute.Type.Class switch
        {
            H5DataTypeClass.FloatingPoint => attribute.Read<double>(),
            H5DataTypeClass.FixedPoint => attribute.Read<int>(),
            _ => attribute.Read<string>(),
        };
        Assert.All(stored.Attributes(), attribute => Assert.Equal(Value(attribute), Value(again.Attribute(attribute.Name))));
        if (stored is IH5Group group) Assert.All(group.Children(), child => AssertKept(child, ((IH5Group)again).Get(child.Name)));
        if (stored is not IH5Dataset before) return;
        var after = (IH5Dataset)again;
        Assert.Equal(before.Space.Dimensions, after.Space.Dimensions);
        if (before.Type.Class == H5DataTypeClass.FloatingPoint) Samples.AssertClose(before.Read<double[]>(), after.Read<double[]>(), 1e-14);
        else if (before.Type.Class == H5DataTypeClass.FixedPoint) Assert.Equal(before.Read<int[]>(), after.Read<int[]>());
        else Assert.Equal(before.Read<string[]>(), after.Read<string[]>());
    }
}
