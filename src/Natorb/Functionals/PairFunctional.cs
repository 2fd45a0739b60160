namespace Natorb;

/// <summary>The functionals of Piris's pairing scheme, which differ only in the exchange X_pq between subspaces.</summary>
internal abstract class PairFunctional(string name, string title) : Functional(name, title)
{
    /// <summary>
    /// The terms of X_pq. Their weights are asked only for orbitals of different subspaces, not frozen and not both unpaired.
    /// </summary>
    protected abstract IEnumerable<Term> BetweenPairs { get; }

    /// <summary>Φ = √(n h).</summary>
    protected static Dual Phi(Occupation o) => o.Amplitude * Dual.Sqrt(o.Hole);

    internal override IOccupationModel For(Pairing pairing) => new ProductModel(pairing,
    [
        // Between subspaces, Hartree-Fock. Unpaired electrons all have the same spin, which doubles their exchange.
        new(o => o.N)
        {
            Coulomb = pq => pq.SameSubspace ? 0 : 2,
            Exchange = pq => pq.SameSubspace ? 0 : pq.Are(OrbitalKind.Unpaired, OrbitalKind.Unpaired) ? 2 : 1,
        },

        // Within a pair, the exact two-electron energy, with the weak amplitudes opposite in sign to the strong one.
        new(o => o.Amplitude)
        {
            Coulomb = pq => pq.SameOrbital && !pq.Has(OrbitalKind.Unpaired) ? 1 : 0,
            Exchange = pq => !pq.SameSubspace || pq.SameOrbital ? 0 : pq.Has(OrbitalKind.Strong) ? 1 : -1,
        },
        .. BetweenPairs.Select(term => term with
        {
            Exchange = pq => pq.SameSubspace || pq.Has(OrbitalKind.Frozen) || pq.Are(OrbitalKind.Unpaired, OrbitalKind.Unpaired)
                || (pairing.HighSpin && pq.Has(OrbitalKind.Unpaired))
                ? 0
                : term.Exchange(pq),
        }),
    ]);
}
