using Natorb;

/// <summary>A_pq = 2 n_p n_q and B_pq = √(n_p n_q). Müller, Phys. Lett. A 105, 446 (1984).</summary>
internal sealed class Muller() : ProductFunctional("muller", "Müller")
{
    protected override IEnumerable<Term> Terms =>
    [
        new(orbital => orbital.N) { Coulomb = _ => 2 },
        new(orbital => orbital.Amplitude) { Exchange = _ => 1 },
    ];
}
