namespace Natorb.Tests;

/// <summary>The examples of docs/architecture.md.</summary>
public class OwnCorrectionTests
{
    [Fact]
    public void ANewCorrectionReachesResultsFilesAndGradients()
    {
        var plain = new Calculation(Samples.Molecule("lih"), BasisSet.Named("6-31G"), new() { Functional = Functional.HartreeFock });
        Calculation corrected =
            plain with { Problem = plain.Problem with { Plan = plain.Plan with { Corrections = [new LeadingDeterminant()] } } };
        Result expected = plain.Gradient();
        Result result = corrected.Gradient();

        // For Hartree-Fock the leading determinant is the whole wavefunction.
        Assert.Equal(expected.Energy, Assert.Single(result.Corrections).Total, 1e-10);
        Assert.InRange((expected.Gradient![0] - result.Gradient![0]).Length, 0, 2e-6);
        using var json = new MemoryStream();
        ResultJson.Write(result, json);
        Assert.Equal(expected.Energy, System.Text.Json.Nodes.JsonNode.Parse(json.ToArray())!.Number("energy.corrections.determinant.total"),
            1e-10);
        Assert.NotEqual(Identity.Of(plain.Problem, ""), Identity.Of(corrected.Problem, ""));
    }
}

internal sealed class LeadingDeterminant : ICorrection
{
    public string Name => "determinant";
    public string Title => "Leading determinant";

    public double Memory(double factors) => 0;

    public void Identify(StableHash hash) { }

    public KeyValuePair<string, double>[] Compute(Reference reference)
    {
        Matrix filled = reference.Point.Orbitals.ColumnRange(0, reference.Pairing.Electrons.Beta);
        return [new("mean_field", reference.Hamiltonian.Folding(filled, reference.Resources).Constant)];
    }
}
