namespace Natorb;

/// <summary>The products of some orbitals, each fitted in its group's domain: d = V⁻¹ (L|pq).</summary>
internal sealed unsafe class LocalFit : IDisposable
{
    // The auxiliary functions whose potentials one task makes.
    private const int Stretch = 512;

    private readonly LocalRepulsion whole;
    private readonly OrbitalGroup[] groups;
    private readonly DomainMetrics metrics;
    private readonly Resources resources;
    private readonly int size;

    // Each group's coefficients, as [function][product].
    private readonly Matrix[] fitted;

    public LocalFit(LocalRepulsion whole, Domains domains, DomainMetrics metrics, Matrix orbitals, bool single, Resources resources)
    {
        this.whole = whole;
        this.metrics = metrics;
        this.resources = resources;
        groups = domains.Groups;
        size = orbitals.Columns;
        Integrals = GroupIntegrals.Create(whole, groups, orbitals, single, resources);
        fitted = Integrals.Products();
        Exchange = new(size, size);
        ForOwnGroups(fitted, g =>
        {
            // K = |T⁻¹ b|².
            (CholeskyFactor metric, Matrix d, OrbitalGroup group) = (metrics[g], fitted[g], groups[g]);
            metric.Forward(d, single);
            var squares = new double[d.Columns];
            for (int row = 0; row < d.Rows; row++) Vectors.AddProducts(squares, 1, d.Row(row), d.Row(row));
            foreach ((int k, int q) in group.Orbitals.Index())
            {
                foreach ((int place, int p) in group.Partners.Index())
                    Exchange[q, p] = group.Multiplicity(place) * squares[group.Column(k, place)];
            }
            metric.Backward(d, single);
        });
        Exchange = resources.Sum(Exchange).Symmetrized();
        Densities = new(whole.Metric.Whole.Rows, size);
        Team.For(groups.Length, (_, g) => Densities.AddAt(RowsOf(groups[g]), groups[g].Orbitals, OwnDensities(g)));
        Potentials = MakePotentials();
    }

    public GroupIntegrals Integrals { get; }

    /// <summary>K_pq; zero for a product that is left out.</summary>
    public Matrix Exchange { get; }

    /// <summary>The coefficients d_q of each orbital's own density, as [auxiliary function][q].</summary>
    public Matrix Densities { get; }

    /// <summary>V d_q, likewise.</summary>
    public Matrix Potentials { get; }

    /// <summary>J_pq = d_p V d_q.</summary>
    public Matrix Coulomb()
    {
        var coulomb = new Matrix(size, size);
        Team.For(groups.Length, (_, g) =>
        {
            (Matrix own, var block) = (OwnDensities(g), new Matrix(groups[g].Orbitals.Length, size));
            ForSites(groups[g], (row, first, count) =>
            {
                fixed (double* d = &own[row, 0], potentials = &Potentials[first, 0], sum = block.Data)
                    Gemm.Multiply(block.Rows, size, count, 1, new(d, 1, own.Columns), new(potentials, size), new(sum, size), add: true);
            });
            foreach ((int k, int q) in groups[g].Orbitals.Index()) block.Row(k).CopyTo(coulomb.Row(q));
        });
        return coulomb.Symmetrized();
    }

    /// <summary>The coefficients of one product, with the sites that they are over; null if it is left out.</summary>
    public (int[] Domain, double[] Coefficients)? Product(int p, int q)
    {
        foreach ((int g, OrbitalGroup group) in groups.Index())
        {
            foreach ((int own, int other) in (ReadOnlySpan<(int, int)>)[(p, q), (q, p)])
            {
                if (Array.IndexOf(group.Orbitals, own) is >= 0 and int k && Array.IndexOf(group.Partners, other) is >= 0 and int place)
                    return (group.Domain, fitted[g].Column(group.Column(k, place)));
            }
        }
        return null;
    }

    /// <summary>
    /// D = ∂E/∂(L|pq) for E = Σ A_pq J_pq − Σ B_pq K_pq − 2 Σ n_q d_q·u, where u is a potential that is held. In each domain,
    /// ∂E/∂V is −½ D dᵀ for the exchange and −D dᵀ for the rest, which is added to a matrix if there is one.
    /// </summary>
    public GroupWeights[] Weights(
        Matrix coulombWeights, Matrix exchangeWeights, double[] occupations, double[] held, Matrix? byMetric = null)
    {
        GroupWeights[] weights = [.. groups.Zip(fitted, (group, d) => new GroupWeights(d, [.. group.Orbitals.SelectMany(q =>
            group.Partners.Select((p, place) => -2 * group.Multiplicity(place) * exchangeWeights[q, p]))],
            Matrix.Unset(d.Rows, group.Orbitals.Length)))];
        var inOrder = new InTurn<(int[] Rows, Matrix Block)>(term => byMetric!.AddAt(term.Rows, term.Rows, term.Block));
        ForOwnGroups(Array.ConvertAll(weights, own => own.OfDensities), g =>
        {
            (OrbitalGroup group, int[] rows, (Matrix d, double[] scales, Matrix ofDensities)) = (groups[g], RowsOf(groups[g]), weights[g]);
            (Matrix a, Matrix pulls) = (coulombWeights.PickColumns(group.Orbitals), Matrix.Unset(rows.Length, group.Orbitals.Length));
            ForSites(group, (row, first, count) =>
            {
                fixed (double* potentials = &Potentials[first, 0], factors = a.Data, target = &pulls[row, 0])
                    Gemm.Multiply(count, a.Columns, size, 1, new(potentials, size), new(factors, a.Columns), new(target, a.Columns), false);
            });
            for (int row = 0; row < rows.Length; row++)
                for (int k = 0; k < pulls.Columns; k++) pulls[row, k] -= occupations[group.Orbitals[k]] * held[rows[row]];
            metrics[g].Solve(pulls);
            Matrix own = OwnDensities(g);
            ofDensities.SetBlock(0, 0, own.ScaleColumns(Vectors.Of(own.Columns, k => scales[group.Column(k, k)])).Add(2, pulls));
            if (byMetric is null) return;
            Matrix block = d.ScaleColumns(Array.ConvertAll(scales, scale => -scale / 2)).TimesTranspose(d);
            inOrder.Put(g / resources.Ranks, (rows, block.AddProduct(-2, pulls, own.Transpose())));
        });
        return weights;
    }

    public void Dispose() => Integrals.Dispose();

    private int[] RowsOf(OrbitalGroup group) => whole.Sites.AuxiliaryOf(group.Domain);

    // The coefficients of each of a group's orbitals with itself.
    private Matrix OwnDensities(int g) =>
        Matrix.Of(fitted[g].Rows, groups[g].Orbitals.Length, (row, k) => fitted[g][row, groups[g].Column(k, k)]);

    // Gives each site's first row in the group's arrays, its first auxiliary function, and their number.
    private void ForSites(OrbitalGroup group, Action<int, int, int> body)
    {
        foreach ((int k, int site) in group.Domain.Index())
            if (whole.Sites.AuxiliaryCount(site) is > 0 and int count) body(group.FirstRows[k], whole.Sites.FirstAuxiliary[site], count);
    }

    // Each rank works on its own groups' arrays, and then all have all.
    private void ForOwnGroups(Matrix[] arrays, Action<int> body)
    {
        Team.For(groups.Length, (_, g) =>
        {
            if (resources.Owns(g)) body(g);
            else Array.Clear(arrays[g].Data);
        });
        foreach (Matrix array in arrays) resources.Sum(array);
    }

    // A site's functions fit only the densities near it.
    private Matrix MakePotentials()
    {
        Sites sites = whole.Sites;
        Matrix v = whole.Metric.Whole;
        ILookup<int, int> near = groups.SelectMany(group => group.Domain.SelectMany(_ => group.Orbitals, (site, q) => (site, q)))
            .ToLookup(use => use.site, use => use.q);
        (int First, int[] Orbitals, Matrix Block)[] blocks = [.. near.Select(site => (sites.FirstAuxiliary[site.Key], site.ToArray(),
            Densities.Block(sites.FirstAuxiliary[site.Key], sites.AuxiliaryCount(site.Key), 0, size).PickColumns([.. site]).Transpose()))];
        Matrix potentials = Matrix.Unset(v.Rows, size);
        Team.For((v.Rows + Stretch - 1) / Stretch, (_, part) =>
        {
            int width = Math.Min(Stretch, v.Rows - part * Stretch);
            (Matrix sum, Matrix term) = (new(size, width), Matrix.Unset(size, width));
            foreach ((int first, int[] orbitals, Matrix block) in blocks.Where(own => own.Block.Columns > 0))
            {
                fixed (double* d = block.Data, metric = &v[first, part * Stretch], target = term.Data)
                    Gemm.Multiply(block.Rows, width, block.Columns, 1, new(d, block.Columns), new(metric, v.Columns), new(target, width),
                        false);
                foreach ((int k, int q) in orbitals.Index()) Vectors.AddScaled(sum.Row(q), 1, term.Row(k));
            }
            potentials.SetBlock(part * Stretch, 0, sum.Transpose());
        });
        return potentials;
    }
}
