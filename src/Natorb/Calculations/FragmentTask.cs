namespace Natorb;

/// <summary>The part of a molecule that was correlated.</summary>
public sealed record Fragment
{
    internal Fragment() { }

    /// <summary>Its own terms, and half of its interaction with the rest, for electrons and nuclei alike.</summary>
    public double Energy { get; internal init; }

    /// <summary>The electrons that sit on it.</summary>
    public int Electrons { get; internal init; }
}

/// <summary>
/// The fragment method. The Hartree-Fock pairs are localised, and those with most of their charge on other atoms are folded into
/// the core Hamiltonian. The rest, with any unpaired electrons and all virtual orbitals, make a small problem of their own.
/// </summary>
internal sealed class FragmentTask(Problem problem, Observer observer)
{
    private readonly HashSet<int> atoms = [.. problem.Settings.Fragment];

    public Result Run()
    {
        using var whole = new ElectronicState(problem, observer);
        (Pairing all, Hamiltonian hamiltonian) = (problem.Pairing, whole.Hamiltonian);
        Matrix orbitals = whole.MeanField.Orbitals.Clone();
        var starts = new StartingPoints(hamiltonian, all, whole.MeanField, problem.Locality, problem.Machine);
        var random = new SeededRandom(problem.Settings.Seed);
        starts.Localize(orbitals, 0, all.Frozen, Start.Boys, random);
        starts.LocalizePairs(orbitals, Start.Boys, random);
        int[] inside = Array.FindAll(Vectors.Range(all.Frozen, all.Electrons.Beta), p => SitsHere(orbitals, p));
        int[] outside = [.. Vectors.Range(0, all.Electrons.Beta).Except(inside)];
        if (inside.Length == 0) throw new InputException("no correlated pair has most of its charge on the fragment's atoms; name more of them");

        Matrix rest = orbitals.PickColumns(outside), own = orbitals.PickColumns([.. inside, .. Vectors.Range(all.Electrons.Beta, all.Orbitals)]);
        OrbitalSets.Diagonalize(own, 0, inside.Length, whole.MeanField.Fock);
        var pairing = new Pairing(all.Electrons with { Beta = inside.Length }, own.Columns, 0, all.WeakPerPair);
        Hamiltonian folded = Fold(hamiltonian, rest, own);
        using var part = new ElectronicState(problem with { Space = folded.Space, Plan = problem.Plan with { Pairing = pairing } },
            observer with { Checkpoints = new(null) }, folded, whole.MeanField with { Orbitals = own });
        part.Solve(null);

        // In the whole molecule, the folded pairs are frozen ones whose orbitals did not relax.
        Pairing joined = all with { Frozen = outside.Length };
        orbitals.SetBlock(0, 0, rest);
        orbitals.SetBlock(0, outside.Length, part.Point.Orbitals);
        using var evaluator = new Evaluator(hamiltonian, problem.Settings.Functional, joined, problem.Machine);
        Point point = evaluator.Build(new(orbitals, part.Point.Ratios), Accuracy.Full, double.PositiveInfinity, evaluator.NoEmpties());
        Result result = part.ToResult().Describing(problem with { Plan = problem.Plan with { Pairing = joined } }, point) with { Fragment = Measure(joined, point) };
        result = result with { Checkpoint = result.Checkpoint with { Pairing = joined, Guess = point.Guess, Fingerprint = "" } };
        observer.Checkpoints.Offer(result.Checkpoint);
        double neutral = atoms.Sum(atom => problem.Basis.NuclearCharges[atom]);
        return result.Fragment.Electrons == neutral ? result
            : result.Warning(Invariant($"the fragment has {result.Fragment.Electrons} electrons for a nuclear charge of {neutral}, so its energy includes long-range electrostatics"));
    }

    private bool SitsHere(Matrix orbitals, int p)
    {
        double[] orbital = orbitals.Column(p), dual = problem.Space.Overlap.Apply(orbital);
        int[] first = problem.Basis.FirstFunctionOfAtom;
        return atoms.Sum(atom => Vectors.Dot(orbital.AsSpan(first[atom]..first[atom + 1]), dual.AsSpan(first[atom]))) > 0.6;
    }

    private Hamiltonian Fold(Hamiltonian hamiltonian, Matrix rest, Matrix own)
    {
        using var kernels = FactorKernels.Create(hamiltonian, Accuracy.Full, problem.Machine);
        Matrix density = rest.TimesTranspose(rest), core = (hamiltonian.Core - kernels.Exchange(rest)).Add(2, hamiltonian.Coulomb(density, Accuracy.Full, problem.Machine));
        return hamiltonian with { Space = hamiltonian.Space with { Orthonormal = own }, Core = core, Constant = hamiltonian.Constant + density.Dot(hamiltonian.Core + core) };
    }

    // An orbital's share of the energy, n_p H_pp + λ_pp, holds half of its repulsion with every other.
    private Fragment Measure(Pairing pairing, Point point)
    {
        MolecularBasis basis = problem.Basis;
        int[] own = Array.FindAll(Vectors.Range(0, pairing.Occupied), p => pairing.Kind(p) is OrbitalKind.Strong or OrbitalKind.Weak || SitsHere(point.Orbitals, p));
        double nuclei = atoms.Order().Sum(i => Enumerable.Range(0, basis.Atoms.Count).Where(j => j != i)
            .Sum(j => basis.NuclearCharges[i] * basis.NuclearCharges[j] / (basis.Atoms[i].Position - basis.Atoms[j].Position).Length / 2));
        return new()
        {
            Energy = nuclei + own.Sum(p => point.Occupations[p] * point.Integrals.Core[p] + point.Lagrangian[p, p]),
            Electrons = (int)Math.Round(2 * own.Sum(p => point.Occupations[p])),
        };
    }
}
