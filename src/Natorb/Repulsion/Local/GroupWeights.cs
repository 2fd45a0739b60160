namespace Natorb;

/// <summary>D = ∂E/∂(L|pq) for one group. Most columns are multiples of the fit's own, so it is never formed.</summary>
/// <param name="Fitted">The coefficients d, as [function of the domain][product].</param>
/// <param name="Scales">D over d, for each product of two orbitals.</param>
/// <param name="OfDensities">D for each orbital's product with itself, as [function of the domain][orbital].</param>
internal sealed record GroupWeights(Matrix Fitted, double[] Scales, Matrix OfDensities);
