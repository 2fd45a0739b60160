using System.Diagnostics;

namespace Natorb.Tests;

public sealed class ScratchTests : IDisposable
{
    private readonly Folder folder = new();

    [Theory]
    [InlineData(IntegralMethod.Exact, 0), InlineData(IntegralMethod.Exact, 300_000), InlineData(IntegralMethod.Exact, 1_000_000)]
    [InlineData(IntegralMethod.RI, 0), InlineData(IntegralMethod.RI, 200_000)]
    public void LessMemoryGivesTheSameEnergiesAndGradient(IntegralMethod integrals, long bytes)
    {
        var settings = new Settings { Functional = Functional.Pnof7s, FrozenPairs = 1, WeakOrbitals = 1, Effort = Effort.Quick };
        Problem problem = Samples.Problem("water-distorted", "cc-pVDZ", settings with { Integrals = integrals, Tolerance = 1e-8 });
        double[] Numbers(Resources resources)
        {
            using var workspace = new Workspace(problem with { Resources = resources }, Observer.None);
            Solution solution = workspace.Solve();
            Assert.InRange(workspace.Hamiltonian.Repulsion.ResidentBytes, 0, resources.Memory);
            CorrectedEnergy corrected = workspace.Correct(solution, new NofMp2(settings, problem.Pairing, new(1, 0, true)));
            return [solution.Point.Energy, corrected.Total, .. workspace.Sample(solution).Sample.Gradient];
        }
        Samples.AssertClose(Numbers(problem.Resources), Numbers(new(2) { Memory = bytes, Scratch = folder.Root }), 3e-7);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void AMissingScratchFolderIsRefusedAtOnce() =>
        Command.Run("energy @water --basis cc-pVDZ --scratch ~/missing", folder).AssertRefused("scratch folder");

    // A limit on the size of files stands in for a full disk.
    [Fact, Slow]
    public void AScratchFileThatCannotGrowIsAClearError()
    {
        if (!OperatingSystem.IsLinux()) return;
        string job = $"dotnet '{Repository.Natorb}' energy '{Samples.Path("benzene")}' "
            + $"--basis cc-pVDZ --functional hf --threads 1 --memory 140MB --scratch '{folder.Root}'";
        using var process = Process.Start(new ProcessStartInfo("sh", ["-c", $"trap '' XFSZ; ulimit -f 2000; exec {job}"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        })!;
        Assert.Contains("error: the scratch file", process.StandardError.ReadToEnd(), StringComparison.Ordinal);
        process.WaitForExit();
        Assert.Equal(2, process.ExitCode);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    public void Dispose() => folder.Dispose();
}
