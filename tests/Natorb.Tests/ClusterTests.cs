using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Natorb.Tests;

/// <summary>Jobs of several ranks on this machine, over shared memory.</summary>
public sealed class ClusterTests : IDisposable
{
    private const string Launcher = "/usr/bin/mpirun.openmpi";
    private const string Radical = "--basis cc-pVDZ --functional pnof7s --frozen-pairs 1 --weak-orbitals 1 --tolerance 1e-8";
    private readonly Folder folder = new();

    [TheoryWith(Launcher)]
    [InlineData(2, "gradient", "--integrals exact", "gradient")]
    [InlineData(2, "energy", "--polarizability", "properties.polarizability")]
    [InlineData(3, "gradient", "--integrals ri", "gradient")]
    [InlineData(3, "energy", "--integrals exact --mp2", "energy.nof_mp2.total")]
    [InlineData(2, "energy", "--integrals ri --mp2", "energy.nof_mp2.total")]
    public void RanksGiveOneResultThatEqualsThatOfOneProcess(int ranks, string command, string options, string key)
    {
        JsonNode alone = Command.Json($"{command} @nh2 {Radical} {options}");
        using Process job = Start(ranks, $"{command} {Samples.Path("nh2")} {Radical} {options} --json - --molden out.molden");
        (string output, string error) = Finish(job);
        Assert.True(job.ExitCode == 0, error);
        JsonNode shared = JsonNode.Parse(output)!;
        Assert.Equal(ranks, shared.Number("settings.ranks"));
        Assert.Equal(alone.Number("energy.total"), shared.Number("energy.total"), 2e-8);
        Samples.AssertClose(alone.Numbers(key), shared.Numbers(key), 1e-6);
        Assert.Equal(folder["out.molden"], Assert.Single(Directory.GetFiles(folder.Root)));
    }

    [TheoryWith(Launcher), InlineData("--basis cc-pVDX"), InlineData("--basis cc-pVDZ --json missing/out.json")]
    public void BadInputEndsTheJobWithOneMessage(string options)
    {
        using Process job = Start(2, $"energy {Samples.Path("water")} {options}");
        Assert.Single(Finish(job).Error.Split('\n'), line => line.Contains("error:", StringComparison.Ordinal));
        Assert.Equal(2, job.ExitCode);
    }

    [TheoryWith(Launcher), InlineData("KILL", 137), InlineData("TERM", 130)]
    public void ASignalToOneRankEndsTheJobWithItsCheckpointWhole(string signal, int status)
    {
        using Process job = Start(2,
            $"energy {Samples.Path("ethanol")} --basis cc-pVDZ --integrals ri --effort thorough --checkpoint saved");
        while (!File.Exists(folder["saved"]) && !job.WaitForExit(20)) { }
        string lastRank = TextInput.Words(File.ReadAllText($"/proc/{job.Id}/task/{job.Id}/children"))[^1];
        Process.Start("sh", ["-c", $"kill -{signal} {lastRank}"]).WaitForExit();
        Finish(job);
        Assert.Equal(status, job.ExitCode);
        Assert.Equal("C2H6O", CheckpointFile.Read(folder["saved"]).Molecule.Formula);
    }

    public void Dispose() => folder.Dispose();

    private static (string Output, string Error) Finish(Process job)
    {
        Task<string> output = job.StandardOutput.ReadToEndAsync(), error = job.StandardError.ReadToEndAsync();
        bool ended = job.WaitForExit(TimeSpan.FromMinutes(2));
        if (!ended) job.Kill(entireProcessTree: true);
        Assert.True(ended, "the job hung");
        return (output.Result, error.Result);
    }

    private Process Start(int ranks, string arguments)
    {
        string launch = $"-np {ranks} --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo "
            + "--mca mpi_yield_when_idle 1";
        return Process.Start(new ProcessStartInfo(Launcher, $"{launch} dotnet \"{Repository.Natorb}\" {arguments}")
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["OMPI_ALLOW_RUN_AS_ROOT"] = "1", ["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1" },
        })!;
    }
}
