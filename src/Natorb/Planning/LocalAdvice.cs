namespace Natorb;

/// <summary>Says before computing what local fitting leaves undone, and when it would serve a job better than RI.</summary>
internal static class LocalAdvice
{
    // From about here on, a chain is faster with it, and a compact molecule takes far less memory.
    private const int Large = 900;

    public static IEnumerable<string> Notes(Settings settings, Molecule molecule, Plan plan)
    {
        Pairing pairing = plan.Pairing;
        bool spreads = settings.Functional.SpreadsOrbitals && pairing.Pairs > 0;
        if (settings.Integrals != IntegralMethod.Local)
        {
            if (plan.Functions >= Large && molecule.Atoms.Count > 0 && pairing.WeakPerPair <= 1 && settings.DenseOnly is null
                && !spreads && plan.Corrections.All(own => own is OnTopCorrection))
            {
                yield return "--integrals local would take far less memory than this, and less time unless the molecule is compact";
            }
            yield break;
        }
        if (spreads) yield return "GNOFm's orbitals spread, so local fitting is several times slower than --integrals ri";
        if (pairing.WeakPerPair > 1)
            yield return "local fitting does not rearrange many weak orbitals, so it is slow and may end higher; use --weak-orbitals 1";
        if (plan.Functions > Hamiltonian.MostForAnyOrbitals && (molecule.HasOpenMetal || pairing.Electrons.Singles > 0))
            yield return "local fitting tries only one Hartree-Fock state of so large a molecule; check where the spin is";
    }
}
