namespace Natorb;

/// <summary>
/// Builds on local fits. The classical repulsion is expanded about an anchor, a density whose fit d₀ has all auxiliary functions:
/// (ρ|d₀) − ½ d₀Vd₀ + ½ δVδ, where δ is how the sum of the orbitals' own fits has changed since. So it is RI's at the anchor. A rough
/// level keeps its anchor as long as its domains, and the others make one at each build's orbitals.
/// </summary>
internal sealed class LocalContractions(LocalRepulsion whole, LocalLevel level, Resources resources) : ILocalContractions
{
    // In Eh, for each orbital: the self-repulsion of δ beyond which the anchor is too far off.
    private const double Adrift = 1e-4;

    // In Eh: about the exchange that an empty orbital has with all electrons of one spin. It errs low, which stiffens the weak orbitals.
    private const double EmptyExchange = 0.17;

    // In Eh/rad²: what an orbital loses of its exchange with its neighbours, as it turns into one whose domain leaves those out.
    private const double OfNeighbours = 0.7;

    // Orbitals may go on spreading for microhartrees, so the widest domains are renewed only so often, and then take in a fainter tail.
    private const int MostOutgrowths = 2;
    private const double Room = 10;

    private readonly LocalOperators operators = new(whole, level, resources);
    private Domains? domains;
    private DomainMetrics? metrics;
    private Anchor? anchor;
    private double[]? expected;
    private int outgrowths;
    private bool isSingle = level.IsNoisy;

    // Of the last build: its orbitals, where the occupied ones lie, the anchor's Coulomb matrix times those, and their fit.
    private Matrix? built, field;
    private SiteWeights? weights;
    private LocalFit? fit;
    private bool isAdrift;

    public bool IsOutgrown => isAdrift || (outgrowths < MostOutgrowths && domains!.AreOutgrownBy(weights!));
    public double[] Shifts { get; private set; } = [];
    public double Offset { get; private set; }

    public void Expect(double[] occupations, bool single) => (expected, isSingle) = (occupations, single);

    public void Forget() => (domains, outgrowths) = (null, 0);

    public void Widen()
    {
        if (level.IsWhole && domains!.AreOutgrownBy(weights!)) outgrowths++;
        domains = null;
    }

    public Matrix Coulomb(Matrix density) => operators.Coulomb(density);

    public Matrix Exchange(Matrix orbitals) => operators.Exchange(orbitals);

    public LocalOperator[] ExchangeOperators(Matrix orbitals) => operators.OfEach(orbitals);

    public Matrix[] ExchangeOperators(Matrix strong, Matrix virtuals)
    {
        Matrix overlaps = whole.Overlap * virtuals;
        return Array.ConvertAll(ExchangeOperators(strong), own => own.Block.Between(overlaps.PickRows(own.Functions)));
    }

    public Matrix ExchangeIntegrals(Matrix strong, Matrix virtuals)
    {
        var integrals = new Matrix(strong.Columns, virtuals.Columns);
        Matrix overlaps = whole.Overlap * virtuals;
        foreach ((int i, LocalOperator own) in ExchangeOperators(strong).Index())
        {
            Matrix rows = overlaps.PickRows(own.Functions);
            Matrix images = own.Block * rows;
            for (int mu = 0; mu < rows.Rows; mu++) Vectors.AddProducts(integrals.Row(i), 1, rows.Row(mu), images.Row(mu));
        }
        return integrals;
    }

    public (Matrix Coulomb, Matrix Exchange) Build(Matrix orbitals, int occupied, bool withEmpty)
    {
        fit?.Dispose();
        (fit, built, isAdrift) = (null, orbitals, false);
        whole.Tidy();
        Matrix filled = orbitals.ColumnRange(0, occupied);
        double[] n = expected?.Length == occupied ? expected : Vectors.Filled(occupied, 1);
        weights = whole.Lowdin.Weights(filled, n);
        if (domains?.AreLeftBy(weights) ?? true) (domains, metrics, anchor) = (new(whole, level, WithRoom(weights)), null, null);
        metrics ??= new(whole.Metric, domains.Groups, whole.RoomForMetrics);
        fit = new(whole, domains, metrics, filled, isSingle, resources);
        if (anchor is null || !level.HoldsAnchor)
        {
            double[] twice = Array.ConvertAll(n, own => 2 * own);
            (double[] local, double[] potential, double[] all) = (fit.Densities.Apply(twice), fit.Potentials.Apply(twice),
                operators.Fit(filled.WeightedOuter(twice)));
            anchor = new(local, potential, operators.Potential(all));
            Offset = (Vectors.Dot(local, potential) - Vectors.Dot(all, whole.Metric.Whole.Apply(all))) / 2;
        }
        field = anchor.Operator * filled;
        Shifts = Vectors.Difference(Matrix.ColumnDots(filled, field),
            (new Matrix(1, anchor.Potential.Length, anchor.Potential) * fit.Densities).Data);
        return withEmpty ? WithEmpty(fit.Coulomb(), orbitals.ColumnRange(occupied, orbitals.Columns - occupied), n)
            : (fit.Coulomb(), fit.Exchange);
    }

    public Matrix Lagrangian(Matrix core, double[] occupations, Matrix coulombWeights, Matrix exchangeWeights)
    {
        double[] twice = Array.ConvertAll(occupations, n => 2 * n);
        isAdrift = Vectors.Dot(Vectors.Difference(fit!.Densities.Apply(twice), anchor!.Coefficients),
            Vectors.Difference(fit.Potentials.Apply(twice), anchor.Potential)) > Adrift * occupations.Length;
        whole.Tidy();
        Matrix slopes = fit.Integrals.Slopes(fit.Weights(coulombWeights, exchangeWeights, occupations, anchor.Potential));
        return built!.TransposeTimes(field!.ScaleColumns(occupations).AddProduct(0.25, whole.Overlap, slopes))
            .Add(1, core.ScaleColumns(occupations));
    }

    // Mixing p with q puts their densities into their product, and the self-repulsion of what its fit does not see of those is lost.
    public Matrix Stiffness(Matrix coulomb)
    {
        Matrix shares = weights!.Shares;
        Matrix stiffness = Matrix.Of(shares.Rows, shares.Rows, (p, q) => Lost(coulomb, p, 1, q, 1));
        var unseen = new Matrix(shares.Rows, shares.Rows);
        Team.For(domains!.Groups.Length, (_, g) =>
        {
            OrbitalGroup group = domains.Groups[g];
            double[] outside = Vectors.Of(shares.Rows, p => 1 - group.Domain.Sum(site => shares[p, site]));
            foreach (int q in group.Orbitals) outside.CopyTo(unseen.Row(q));
        });
        foreach (OrbitalGroup group in domains.Groups)
        {
            foreach (int p in group.Partners)
            {
                foreach (int q in group.Orbitals)
                    stiffness[p, q] = stiffness[q, p] = Lost(coulomb, p, unseen[q, p], q, 0) + OfNeighbours * unseen[p, q] * unseen[p, q];
            }
        }
        return stiffness;
    }

    public double[] Integrals(Quartet[] quartets) => LongVectors.Of(quartets.Length, k =>
        fit!.Product(quartets[k].P, quartets[k].Q) is { } left && fit.Product(quartets[k].R, quartets[k].S) is { } right
            ? whole.Metric.Between(left, right)
            : 0, operations: Team.Grain);

    public (Matrix Operators, Matrix Exchange) PairOperators(Matrix orbitals, int[] among, Matrix coulombWeights, Matrix exchangeWeights) =>
        throw new NotSupportedException("The model of the weak orbitals needs dense factors.");

    public Matrix[] Integrals(Matrix orbitals, params IntegralBlock[] blocks) =>
        throw new NotSupportedException("Blocks of integrals need dense factors.");

    public void Dispose()
    {
        fit?.Dispose();
        (fit, metrics, field, built) = (null, null, null, null);
    }

    private SiteWeights WithRoom(SiteWeights own) =>
        outgrowths < MostOutgrowths ? own : own with { Scales = Array.ConvertAll(own.Scales, scale => Room * scale) };

    private static double Lost(Matrix j, int p, double ofP, int q, double ofQ) =>
        4 * (ofP * ofP * j[p, p] + ofQ * ofQ * j[q, q] - 2 * ofP * ofQ * j[p, q]);

    // For a preconditioner only: the anchor's field is shared out evenly, and the usual exchange by the populations on the sites.
    private (Matrix Coulomb, Matrix Exchange) WithEmpty(Matrix coulomb, Matrix empty, double[] n)
    {
        double electrons = 2 * Vectors.Sum(n);
        double[] fields = Matrix.ColumnDots(empty, anchor!.Operator.Times(empty, single: true));
        double[] populations = weights!.Shares.Transpose().Apply(n);
        Matrix exchange = weights.Shares.ScaleColumns(Array.ConvertAll(populations, own => EmptyExchange / Math.Max(own, 0.5)))
            .TimesTranspose(whole.Lowdin.Weights(empty).Shares);
        return (Matrix.Beside(coulomb, Matrix.Of(n.Length, fields.Length, (_, q) => fields[q] / electrons)),
            Matrix.Beside(fit!.Exchange, exchange));
    }

    // The sum of the orbitals' own fits there, V times that, and the Coulomb matrix of d₀.
    private sealed record Anchor(double[] Coefficients, double[] Potential, Matrix Operator);
}
