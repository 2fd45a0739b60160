// The examples of docs/library.md. Run it where examples/water.xyz is at hand; it writes water.html and water.h5.
using Natorb;

Molecule water = XyzFile.Read("examples/water.xyz");
var calculation = new Calculation(water, BasisSet.Named("cc-pVDZ"), new() { Functional = Functional.Pnof7 });
Result result = calculation.Energy();
Console.WriteLine($"{result.Energy:F8} Eh, converged: {result.Converged}");

Molecule hydrogen = new([Atom.FromAngstrom("H", 0, 0, 0), Atom.FromAngstrom("H", 0, 0, 0.74)]);
var settings = new Settings { Excitations = new() { Count = 1 }, Response = new() { Polarizability = true } };
Result relaxed = new Calculation(hydrogen, BasisSet.Named("cc-pVDZ"), settings).Optimize(frequencies: new());
Console.WriteLine($"{relaxed.Vibrations!.Modes[0].Frequency:F0} cm⁻¹, {relaxed.Excitations![0].Energy:F4} Eh");

using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(10));
Calculation watched = calculation with
{
    Restart = result.Checkpoint,
    OnProgress = progress => Console.Error.WriteLine(progress.Stage),
    OnCheckpoint = checkpoint => CheckpointFile.Write(checkpoint, "water.h5"),
};
HtmlReport.Write(watched.Scan([ScanCoordinate.Angle(1, 0, 2, 95, 115, 3)], patience.Token), "water.html");

Result own = new Calculation(hydrogen, BasisSet.Named("cc-pVDZ"), new() { Functional = new Muller() }).Gradient();
Console.WriteLine($"{own.Energy:F6} Eh, {own.Gradient![1].Z:F6} Eh/bohr, {own.Orbitals[0].Occupation:F5} electrons");
