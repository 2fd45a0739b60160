namespace Natorb;

/// <summary>V = (L|M) between the auxiliary functions, in the order of the sites.</summary>
internal sealed class Metric
{
    // It is added to the diagonal of what is factorised, and tames functions that depend on each other.
    private const double Shift = 1e-10;

    private readonly Sites sites;
    private readonly CholeskyFactor factor;

    public Metric(MolecularBasis auxiliary, Sites sites, Resources resources)
    {
        this.sites = sites;
        using var integrals = CoulombIntegrals.OverFunctions(auxiliary, resources, sites.Places);
        Dictionary<Shell, Distribution> distributions = integrals.Columns.ToDictionary(column => column.First,
            column => column.Distribution);
        Selections = Array.ConvertAll(sites.Slices, own => Array.ConvertAll(own,
            slice => Array.ConvertAll(slice.Pieces, piece => new Selection(distributions[piece.Shell], piece.Functions))));
        Whole = integrals.Rows([.. Selections.SelectMany(own => own).SelectMany(own => own)]);
        factor = Factor(Vectors.Range(0, sites.Count));
    }

    public Matrix Whole { get; }

    /// <summary>The functions of each slice of each site, as the integrals take them.</summary>
    public Selection[][][] Selections { get; }

    /// <summary>V⁻¹ b, with all functions.</summary>
    public double[] Fit(double[] charges) => factor.Solve(charges);

    /// <summary>The repulsion of two fitted densities, each over the functions of some sites.</summary>
    public double Between((int[] Domain, double[] Coefficients) one, (int[] Domain, double[] Coefficients) other)
    {
        double sum = 0;
        foreach ((int row, double coefficient) in sites.AuxiliaryOf(one.Domain).Zip(one.Coefficients))
        {
            int next = 0;
            foreach (int site in other.Domain)
            {
                int count = sites.AuxiliaryCount(site);
                sum += coefficient * Vectors.Dot(Whole.Row(row).Slice(sites.FirstAuxiliary[site], count), other.Coefficients.AsSpan(next));
                next += count;
            }
        }
        return sum;
    }

    /// <summary>That of the block of some sites.</summary>
    public CholeskyFactor Factor(int[] domain) => new(Whole, sites.AuxiliaryOf(domain), Shift);
}
