namespace Natorb.Benchmarks;

/// <summary>Whole jobs that no peer was timed on.</summary>
internal static class OtherJobs
{
    public static void Run(Bench bench)
    {
        string benzene = $"energy \"{Bench.Example("benzene")}\" --basis cc-pVDZ --integrals ri --weak-orbitals 1 --effort quick";
        (string Name, string Arguments)[] jobs =
        [
            ("benzene GNOF/cc-pVDZ, RI, one weak orbital, quick", benzene),
            ("  with 5 excitations among the occupied orbitals", benzene + " --excitations 5 --excitation-space occupied"),
            ("  with 5 excitations among all orbitals", benzene + " --excitations 5"),
            ("Hubbard ring of 122 sites, PNOF7, default search", "hubbard 122 --repulsion 4 --functional pnof7"),
        ];
        Bench.Heading("Other jobs on two threads");
        foreach ((string name, string arguments) in jobs)
            Console.WriteLine($"  {name}: {bench.Natorb(arguments + " --threads 2", 1).Seconds:F1} s");
    }
}
