namespace Natorb;

/// <summary>How the Hartree-Fock pairs are turned before each is given its weak orbitals.</summary>
internal enum Start
{
    /// <summary>Boys's localisation: bent bonds and equivalent lone pairs.</summary>
    Boys,

    /// <summary>Pipek and Mezey's, which keeps σ and π apart.</summary>
    PipekMezey,

    /// <summary>No localisation.</summary>
    Delocalized,

    /// <summary>The canonical orbitals, with each pair's weak ones mirrored about the gap.</summary>
    Canonical,

    /// <summary>The same from the eigenvectors of the core Hamiltonian.</summary>
    Core,

    /// <summary>A random mixture of the valence pairs.</summary>
    Random,
}

/// <summary>
/// Guesses from chemistry: localised Hartree-Fock pairs, each with the leading eigenvectors of its own first-order amplitudes.
/// </summary>
internal sealed class StartingPoints(Hamiltonian hamiltonian, Pairing pairing, MeanField meanField, Locality locality, Machine machine)
{
    private const double Noise = 1e-3;

    private readonly double[] levels = meanField.Fock.Between(meanField.Orbitals, machine).DiagonalValues();

    private int FirstValencePair =>
        pairing.Frozen + levels[pairing.Frozen..pairing.Electrons.Beta].Count(level => level < locality.CoreLevel);

    public Guess Make(Start start, SeededRandom random, double noise = Noise)
    {
        Matrix orbitals = meanField.Orbitals.Clone();
        int valence = FirstValencePair, beta = pairing.Electrons.Beta;
        if (start == Start.Core) OrbitalSets.Diagonalize(orbitals, 0, pairing.Orbitals, hamiltonian.Core);
        if (start is Start.Canonical or Start.Core) return Finish(Mirror(orbitals), Vectors.Filled(pairing.WeakCount, 0.03), random);
        if (start != Start.Delocalized) LocalizePairs(orbitals, start, random);
        if (start == Start.Random) orbitals.SetBlock(0, valence, Rotations.Shake(orbitals.ColumnRange(valence, beta - valence), 1, random));
        var ratios = new double[pairing.WeakCount];
        new WeakOrbitals(hamiltonian, pairing, meanField.Fock, machine).Choose(orbitals, ratios, random);
        return Finish(orbitals, ratios, random, noise);
    }

    /// <summary>Readies any orbitals for a descent.</summary>
    public Guess Finish(Matrix orbitals, double[] ratios, SeededRandom random, double noise = Noise)
    {
        // Canonical empty orbitals suit the diagonal preconditioner. Without noise, symmetry would hold the descent on a saddle point.
        OrbitalSets.Diagonalize(orbitals, pairing.Occupied, pairing.Orbitals, meanField.Fock);
        return new(Rotations.Shake(orbitals, noise, random), ratios);
    }

    private Matrix Mirror(Matrix orbitals)
    {
        int[] order = Vectors.Range(0, pairing.Orbitals);
        for (int i = 0; i < pairing.WeakCount; i++)
            order[pairing.Weak(pairing.Pairs - 1 - i % pairing.Pairs, i / pairing.Pairs)] = pairing.Electrons.Alpha + i;
        return orbitals.PickColumns(order);
    }

    /// <summary>Localises the correlated pairs, cores and valence apart.</summary>
    private void LocalizePairs(Matrix orbitals, Start start, SeededRandom random)
    {
        Localize(orbitals, pairing.Frozen, FirstValencePair, start, random);
        Localize(orbitals, FirstValencePair, pairing.Electrons.Beta, start, random);
    }

    public void Localize(Matrix orbitals, int first, int end, Start start, SeededRandom random)
    {
        if (end - first < 2) return;
        Matrix set = Rotations.Shake(orbitals.ColumnRange(first, end - first), 1e-2, random);
        Matrix[] measures = start == Start.PipekMezey || locality.Position is [] ? locality.Charges(set, hamiltonian.Space.Overlap)
            : Array.ConvertAll(locality.Position, axis => axis.Between(set, machine));
        orbitals.SetBlock(0, first, OrbitalSets.Localize(set, measures));
    }
}
