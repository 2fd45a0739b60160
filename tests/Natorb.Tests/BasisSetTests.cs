namespace Natorb.Tests;

public class BasisSetTests
{
    [Fact]
    public void EveryBuiltInSetLoadsAndHasACitation() => Assert.All(BasisSet.BuiltIn, set =>
    {
        Assert.Contains("C", set.Symbols);
        Assert.Matches(@"\(\d{4}\)", set.Citation);
        Assert.True(set.Name.EndsWith("JKFIT", StringComparison.Ordinal) || BasisSet.Named(set.JkFitPartner!).Symbols.Contains("C"));
    });

    [Theory]
    [InlineData("STO-3G", 7), InlineData("3-21g", 13), InlineData("6-31G*", 18), InlineData("6-31g(d)", 18), InlineData("6-311++G**", 36)]
    [InlineData("CC-PVDZ", 24), InlineData("aug-cc-pVQZ", 172), InlineData("cc-pV5Z", 201), InlineData("cc-pCVDZ", 28),
        InlineData("def2-TZVP", 43)]
    public void WaterHasTheKnownNumberOfFunctions(string name, int functions) =>
        Assert.Equal(functions, MolecularBasis.Place(Samples.Molecule("water").Atoms, BasisSet.Named(name).For, false).Size);

    [Fact]
    public void GeneralContractionsShareTheirPrimitives()
    {
        Contraction first = BasisSet.Named("cc-pVDZ").For(8).Shells[0];
        Assert.Equal((8, 2), (first.Exponents.Length, first.Coefficients.Length));
    }
}
