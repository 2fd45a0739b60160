namespace Natorb;

/// <summary>
/// RI with each product of two orbitals fitted near those orbitals only. It holds the metric and as many three-centre integrals as it
/// has room for, and computes the others in each build. Where the domains take in the whole molecule it is RI itself.
/// </summary>
internal sealed class LocalRepulsion : IRepulsion
{
    // From so many functions on, a collection of garbage takes no time beside a build.
    private const int Large = 700;

    private readonly MolecularBasis auxiliary;

    /// <param name="basis">The molecule's functions.</param>
    /// <param name="auxiliary">Those that fit their products.</param>
    /// <param name="sites">Of both.</param>
    /// <param name="products">The integrals over those products, in batches by site.</param>
    /// <param name="overlap">S, S^½, and the smallest eigenvalue of S.</param>
    /// <param name="resources">Its memory is that for the integrals and the metrics that are kept.</param>
    public LocalRepulsion(MolecularBasis basis, MolecularBasis auxiliary, Sites sites, CoulombIntegrals products,
        (Matrix Whole, Matrix Root, double Smallest) overlap, Resources resources)
    {
        this.auxiliary = auxiliary;
        Sites = sites;
        Overlap = overlap.Whole;
        Faint = 0.3 * overlap.Smallest;
        Pairs = new(basis, sites, products);
        Metric = new(auxiliary, sites, resources);
        Field = CoulombField.Create(Pairs, auxiliary, sites.Places, resources.Width);
        Lowdin = new(overlap.Root, basis.Shells, sites);
        RoomForMetrics = Math.Min(resources.Memory / 2, LocalNeeds.ForMetrics(basis.Size));
        long left = resources.Memory - (long)RoomForMetrics;
        long room = Math.Min(left, (long)LocalNeeds.Kept(basis.Size));
        Singles = new(Pairs, sites, Metric, resources.Width, room);
        Doubles = new(Pairs, sites, Metric, resources.Width, Math.Min(left - room, (long)LocalNeeds.KeptInDouble(basis.Size)));
        Levels = LocalLevels.For(basis, overlap.Smallest);
    }

    public Levels Levels { get; }
    public bool IsLocal => true;
    public long ResidentBytes => Singles.Bytes + Doubles.Bytes;

    /// <summary>The bound below which a product of shells may be left out for some orbitals.</summary>
    public double Faint { get; }

    public Matrix Overlap { get; }
    public Sites Sites { get; }
    public ShellPairs Pairs { get; }
    public Metric Metric { get; }
    public CoulombField Field { get; }
    public LowdinSites Lowdin { get; }
    public IntegralStore<float> Singles { get; }
    public IntegralStore<double> Doubles { get; }

    /// <summary>The bytes that the factorised metrics of one set of domains may keep.</summary>
    public double RoomForMetrics { get; }

    public Matrix Localized(Matrix orbitals) => Lowdin.Localized(orbitals);

    /// <summary>Frees the last stage's arrays before the next makes its own. The collector would let as much again pile up.</summary>
    public void Tidy()
    {
        if (Overlap.Rows >= Large) GC.Collect();
    }

    public IContractions Open(Level level, Resources resources, NativeBuffer? kept = null) =>
        new LocalContractions(this, (LocalLevel)level, resources);

    // The integrals that are kept make way for the gradient's weights.
    public Matrix? AddGradient(CoulombIntegrals products, IReadOnlyList<TwoBodyDensity> densities, double[] gradient, Resources resources)
    {
        Singles.Dispose();
        return new LocalGradient(this, products, gradient, resources).Add([.. densities.Cast<WeightedPairs>()], auxiliary);
    }

    public void Dispose()
    {
        Singles.Dispose();
        Doubles.Dispose();
    }
}
