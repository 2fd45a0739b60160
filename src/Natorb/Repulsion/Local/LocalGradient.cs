namespace Natorb;

/// <summary>
/// The locally fitted repulsion's share of the nuclear gradient, Σ Γ^L_μν (L|μν)^x + Σ M_LK (L|K)^x. The classical part is
/// (ρ_u|d_v) + (ρ_v|d_u) − d_u V d_v at fixed coefficients, in which it is stationary.
/// </summary>
internal sealed unsafe class LocalGradient(LocalRepulsion whole, CoulombIntegrals products, double[] gradient, Resources resources)
{
    // The weights Γ that are held at once. Each further stripe differentiates the products' expansions again.
    private const double StripeNumbers = 1.5e8;

    // A block whose weights times its bound stay below this is passed over.
    private const double Negligible = 1e-10;

    private readonly Sites sites = whole.Sites;
    private readonly ShellPairs pairs = whole.Pairs;

    /// <summary>Gives the slopes in the overlap, which come through the projections.</summary>
    public Matrix Add(IReadOnlyList<WeightedPairs> terms, MolecularBasis auxiliary)
    {
        var byMetric = new Matrix(auxiliary.Size, auxiliary.Size);
        var level = (LocalLevel)whole.Levels.Exact;
        var operators = new LocalOperators(whole, level, resources);
        var byOverlap = new Matrix(pairs.Size, pairs.Size);
        Domains? domains = null;
        foreach ((Matrix all, Matrix a, Matrix b, (double[] u, double[] v)) in terms.Select(term =>
            (term.Orbitals, term.CoulombWeights, term.ExchangeWeights, term.Classical!.Value)))
        {
            // Terms that are the two ends of a difference must have the same domains.
            Matrix orbitals = all.ColumnRange(0, a.Rows);
            SiteWeights weights = whole.Lowdin.Weights(orbitals, Array.ConvertAll(v, own => Math.Abs(own) is > 0 and var n ? n : 1));
            if (domains?.AreLeftBy(weights) ?? true) domains = new(whole, level, weights);
            using var fit = new LocalFit(whole, domains, new(whole.Metric, domains.Groups, 0), orbitals, single: false,
                resources with { OnDone = null });
            Matrix rest = Matrix.Of(a.Rows, a.Rows, (p, q) => a[p, q] - (u[p] * v[q] + v[p] * u[q]) / 2);
            GroupWeights[] slopes = fit.Weights(rest, b, new double[a.Rows], new double[auxiliary.Size], byMetric);
            AddProducts(fit.Integrals, slopes);
            fit.Integrals.Slopes(slopes, byOverlap);
            (Matrix ofU, Matrix ofV) = (orbitals.WeightedOuter(u), orbitals.WeightedOuter(v));
            double ratio = Vectors.Dot(u, v) / Vectors.Dot(v, v);
            bool alike = Math.Abs(Vectors.Dot(u, v)) > (1 - 1e-14) * Vectors.Norm(u) * Vectors.Norm(v);
            double[] right = operators.Fit(ofV);
            double[] left = alike ? Array.ConvertAll(right, own => ratio * own) : operators.Fit(ofU);
            AddField(alike ? 2 * ofU : ofU, right, auxiliary);
            if (!alike) AddField(ofV, left, auxiliary);
            if (resources.Rank > 0) continue;
            byMetric.AddProduct(-1, new(left.Length, 1, left), new(1, right.Length, right));

            // Only the sparse rest of A has the orbitals' own fits.
            if (rest.MaxAbs() > 1e-12) byMetric.AddProduct(1, fit.Densities * rest, fit.Densities.Transpose());
        }
        using var functions = CoulombIntegrals.OverFunctions(auxiliary, resources, sites.Places);
        fixed (double* weights = resources.Sum(byMetric).Data)
        {
            functions.AddGradient(
                [.. functions.Columns.Select(own => new WeightedKet(Selection.All(own.Distribution), own.Targets, own.First.Atom))],
                weights, gradient, resources);
        }
        return resources.Sum(byOverlap);
    }

    // (P|d)^x, with each atom's functions of one degree as one source.
    private void AddField(Matrix density, double[] coefficients, MolecularBasis auxiliary)
    {
        var folded = new double[products.RowLength];
        foreach ((Shell first, Shell? second, _, int[] targets) in products.Columns)
        {
            foreach ((int f, int target) in targets.Index().Where(own => own.Item >= 0))
            {
                (int mu, int nu) = (first.FirstFunction + f / second!.Size, second.FirstFunction + f % second.Size);
                folded[target] = (mu == nu ? 1 : 2) * density[mu, nu];
            }
        }
        WeightedKet[] kets = [.. auxiliary.Shells.GroupBy(shell => (shell.Atom, shell.L)).Select(shells =>
            new WeightedKet(Selection.All(Distribution.Sum([.. shells], f => coefficients[sites.Places[f]])), [0], shells.Key.Atom))];
        fixed (double* weights = folded) products.AddGradient(kets, weights, gradient, resources);
    }

    private void AddProducts(GroupIntegrals integrals, GroupWeights[] weights)
    {
        var total = new Matrix(1, gradient.Length);
        int panel = whole.Doubles.Panel;
        using var buffer = new NativeBuffer();
        var waiting = new Queue<int>(Enumerable.Range(0, sites.Count).Where(resources.Owns));
        for (int count = waiting.Count; waiting.Count > 0; resources.OnDone?.Invoke(1 - (double)waiting.Count / count))
        {
            // Where each block of the stripe begins, by site and slice, and then by batch.
            Dictionary<(int Site, int Slice), Dictionary<int, int>> starts = [];
            long length = 0;
            while (length < StripeNumbers && waiting.TryDequeue(out int site))
            {
                int[] batches = integrals.BatchesOf(site);
                foreach ((int number, Slice slice) in sites.Slices[site].Index())
                {
                    Dictionary<int, int> own = starts[(site, number)] = [];
                    foreach (int batch in batches)
                    {
                        own[batch] = checked((int)length);
                        length += (long)whole.Doubles.Panels(slice) * panel * pairs.Cells[batch];
                    }
                }
            }
            double* all = buffer.TakeZeroed<double>(length);
            int[] stripe = [.. starts.Keys.Select(key => key.Site).Distinct()];
            Team.For(stripe.Length,
                (_, k) => integrals.AddWeights(stripe[k], weights, (slice, batch) => (nint)(all + starts[(stripe[k], slice)][batch])));
            Differentiate(starts, all, total.Data);
        }
        Vectors.AddScaled(gradient, 1, resources.Sum(total).Data);
    }

    private void Differentiate(Dictionary<(int Site, int Slice), Dictionary<int, int>> starts, double* weights, double[] total)
    {
        int panel = whole.Doubles.Panel;
        (Slice Slice, Ket[] Kets, Dictionary<int, int> Starts)[] slices =
            [.. starts.Select(own => (sites.Slices[own.Key.Site][own.Key.Slice],
            Array.ConvertAll(whole.Metric.Selections[own.Key.Site][own.Key.Slice],
                piece => new Ket(piece.Distribution, piece.Functions, products.Cube)),
            own.Value))];
        OrderedSum.AddOnce(total, sites.Count, (_, site, sum) =>
        {
            using GradientEngine engine = GradientEngine.Create(products, resources.Width);
            var own = new double[total.Length];
            foreach (int batch in pairs.OfSite[site])
            {
                (BraBatch bras, int cells, List<CompiledKet> kets) = (pairs.Batches[batch], pairs.Cells[batch], []);
                foreach ((Slice slice, Ket[] pieces, Dictionary<int, int> blocks) in slices)
                {
                    if (!blocks.TryGetValue(batch, out int start)) continue;
                    int length = whole.Doubles.Panels(slice) * panel * cells;
                    if (Vectors.MaxAbs(new(weights + start, length)) * bras.Bounds[0] < Negligible) continue;
                    for (int k = 0, first = 0; k < pieces.Length; first += pieces[k++].Size)
                    {
                        int[] rows = Array.ConvertAll(Vectors.Range(first, first + pieces[k].Size),
                            l => start + l / panel * cells * panel + l % panel);
                        kets.Add(new(pieces[k], null, rows, slice.Pieces[k].Shell.Atom, slice.Pieces[k].Shell.Atom));
                    }
                }
                int lanes = resources.Lanes;
                int[] targets = Array.ConvertAll(Vectors.Range(0, bras.Size * lanes),
                    i => i % lanes < bras.Members.Length ? (i % lanes * bras.Size + i / lanes) * panel : -1);
                if (kets.Count > 0) engine.Add(bras, [.. kets], weights, 1, targets, own);
            }
            Vectors.AddScaled(new(sum, own.Length), 1, own);
        });
    }
}
