namespace Natorb;

/// <summary>A natural orbital functional, E = Σ 2 n_p H_pp + Σ_pq (A_pq J_pq − B_pq K_pq).</summary>
/// <remarks>For one of your own, derive from <see cref="ProductFunctional"/> or <see cref="PairFunctional"/>.</remarks>
public abstract class Functional
{
    private protected Functional(string name, string title)
    {
        Name = name;
        Title = title;
    }

    /// <summary>Hartree-Fock: restricted, and restricted open-shell for multiplets.</summary>
    public static Functional HartreeFock { get; } = new HartreeFockFunctional();

    /// <summary>An early functional for singlets, as DoNOF has it under the pairing's constraints.</summary>
    public static Functional Pnof3 { get; } = new EarlyPnof(3);

    /// <summary>Its successor, likewise.</summary>
    public static Functional Pnof4 { get; } = new EarlyPnof(4);

    /// <summary>Independent pairs.</summary>
    public static Functional Pnof5 { get; } = new Pnof5();

    /// <summary>A functional for singlets, which correlates all pairs with each other alike.</summary>
    public static Functional Pnof6 { get; } = new Pnof6();

    /// <summary>PNOF5 with static correlation between pairs.</summary>
    public static Functional Pnof7 { get; } = new Pnof7();

    /// <summary>PNOF7 with that correlation confined to strongly correlated pairs.</summary>
    public static Functional Pnof7s { get; } = new Pnof7s();

    /// <summary>The global functional, with static and dynamic correlation between pairs.</summary>
    public static Functional Gnof { get; } = new Gnof();

    /// <summary>GNOF with static correlation between strong orbitals too.</summary>
    public static Functional Gnofm { get; } = new Gnofm();

    /// <summary>The functionals that <see cref="Named"/> finds.</summary>
    public static IReadOnlyList<Functional> BuiltIn { get; } = [Pnof5, Pnof6, Pnof7, Pnof7s, Gnof, Gnofm, HartreeFock, Pnof3, Pnof4];

    /// <summary>Its name on the command line and in results, in lower case.</summary>
    public string Name { get; }

    /// <summary>Its name in print.</summary>
    public string Title { get; }

    /// <summary>If false, all pairs are frozen.</summary>
    internal virtual bool Correlates => true;

    /// <summary>Whether it is defined for multiplets.</summary>
    internal virtual bool AllowsUnpaired => true;

    internal virtual bool AllowsHighSpin => false;

    /// <summary>Whether a singlet's energy is that of a product of geminals.</summary>
    internal virtual bool HasGeminals => false;

    /// <summary>Whether it has its own term for the dynamic correlation between pairs.</summary>
    internal virtual bool HasDynamicCorrelation => false;

    /// <summary>Whether a double bond between like atoms is as a rule lower as two bent bonds than as σ and π.</summary>
    internal virtual bool BendsBonds => false;

    /// <summary>Whether its strong orbitals spread over many atoms.</summary>
    internal bool SpreadsOrbitals => this == Gnofm;

    /// <summary>A built-in functional, by its name in any letter case.</summary>
    /// <exception cref="InputException">There is none of that name.</exception>
    public static Functional Named(string name) => BuiltIn.FirstOrDefault(f => f.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"unknown functional '{name}'; use one of {string.Join(", ", BuiltIn.Select(f => f.Name))}");

    /// <inheritdoc/>
    public override string ToString() => Title;

    /// <summary>The weight of the static correlation between two subspaces in perturbation theory.</summary>
    internal virtual double PerturbativeStaticWeight(OrbitalPair pq) => 1;

    /// <summary>Refuses a state that it is not defined for.</summary>
    internal virtual void Check(Pairing pairing)
    {
        InputException.Unless(pairing.Electrons.Singles == 0 || AllowsUnpaired,
            Invariant($"{Title} is defined for singlets only, and the multiplicity is {pairing.Electrons.Multiplicity}"));
        InputException.Unless(!pairing.HighSpin || AllowsHighSpin, $"{Title} is no pairing functional, and has no high-spin form");
    }

    /// <summary>Why it is not defined at these occupations; null if it is.</summary>
    internal virtual string? Fault(Pairing pairing, double[] occupations) => null;

    internal abstract IOccupationEnergy For(Pairing pairing);
}

/// <summary>A functional over one partition of the orbitals, in the ratios t = √(n_weak / n_strong). It serves one thread.</summary>
internal interface IOccupationEnergy
{
    /// <summary>A and B over the orbitals that are not empty.</summary>
    (Matrix Coulomb, Matrix Exchange) Coefficients(ReadOnlySpan<double> ratios);

    /// <summary>Fixes the orbitals, through H_pp, J and K. Rows and columns past the occupied ones are ignored.</summary>
    void Load(double[] core, Matrix coulomb, Matrix exchange);

    /// <summary>The electronic energy at the loaded orbitals, and its slope in each ratio.</summary>
    double Energy(ReadOnlySpan<double> ratios, Span<double> derivatives);
}
