namespace Natorb;

/// <summary>Coulomb and exchange matrices over the basis functions, at one level of local fitting.</summary>
internal sealed class LocalOperators(LocalRepulsion whole, LocalLevel level, Resources resources)
{
    // The half-transformed integrals that are held at once. Each further lot computes some of the integrals again.
    private const double MostHeld = 1.5e8;

    /// <summary>J[P], with all auxiliary functions.</summary>
    public Matrix Coulomb(Matrix density) => density.MaxAbs() == 0 ? new(density.Rows, density.Rows) : Potential(Fit(density));

    /// <summary>The coefficients of a density, in all auxiliary functions.</summary>
    public double[] Fit(Matrix density) => whole.Metric.Fit(whole.Field.Charges(density, level.OfField, resources));

    public Matrix Potential(double[] coefficients) => whole.Field.Potential(coefficients, level.OfField, resources);

    /// <summary>K[C Cᵀ], from localised combinations of the orbitals.</summary>
    public Matrix Exchange(Matrix orbitals)
    {
        var sum = new Matrix(orbitals.Rows, orbitals.Rows);
        if (orbitals.Columns == 0) return sum;
        ForGroups(whole.Localized(orbitals),
            (group, halves) => [OnOverlaps(group, Gram(halves.Reshaped(halves.Rows * group.Orbitals.Length), 0, group.Length))],
            (_, own) => sum.AddAt(own[0].Functions, own[0].Functions, own[0].Block));
        return sum.Between(whole.Overlap);
    }

    /// <summary>K[c cᵀ] for each orbital c.</summary>
    public LocalOperator[] OfEach(Matrix orbitals)
    {
        var all = new LocalOperator[orbitals.Columns];
        ForGroups(orbitals,
            (group, halves) => [.. group.Orbitals.Select((_, k) => OnOverlaps(group, Gram(halves, k * group.Length, group.Length)))],
            (group, own) =>
            {
                foreach ((int q, LocalOperator each) in group.Orbitals.Zip(own)) all[q] = each;
            });
        return all;
    }

    private static LocalOperator OnOverlaps(OrbitalGroup group, Matrix block)
    {
        (Support support, int[] places) = (group.Support, group.PlacesOfSupport);
        return new(support.Functions, support.Solve(support.Solve(block.PickRows(places).PickColumns(places)).Transpose()));
    }

    // XᵀX for a run of the columns.
    private unsafe Matrix Gram(Matrix x, int first, int count)
    {
        var gram = new Matrix(count, count);
        fixed (double* data = x.Data) Symmetric.AddGram(gram, 1, new(data + first, 1, x.Columns), x.Rows, level.IsNoisy);
        return Symmetric.FromLower(gram);
    }

    // Makes operators from each group's T⁻¹ (L|μq), and hands them on in order.
    private void ForGroups(Matrix orbitals, Func<OrbitalGroup, Matrix, LocalOperator[]> make, Action<OrbitalGroup, LocalOperator[]> take)
    {
        OrbitalGroup[] groups = new Domains(whole, level, whole.Lowdin.Weights(orbitals), withPartners: false).Groups;
        double held = 0;
        foreach (OrbitalGroup[] lot in groups.GroupBy(group =>
            (int)((held += (double)group.Rows * group.Orbitals.Length * group.Length) / MostHeld))
            .Select(lot => lot.ToArray()))
        {
            whole.Tidy();
            using GroupIntegrals integrals = GroupIntegrals.Create(whole, lot, orbitals, level.IsNoisy, resources with { OnDone = null });
            Matrix[] halves = integrals.Products();
            var inOrder = new InTurn<(OrbitalGroup Group, LocalOperator[] Own)>(done => take(done.Group, done.Own));
            Team.For(lot.Length, (_, g) =>
            {
                whole.Metric.Factor(lot[g].Domain).Forward(halves[g], level.IsNoisy);
                inOrder.Put(g, (lot[g], make(lot[g], halves[g])));
            });
        }
    }
}
