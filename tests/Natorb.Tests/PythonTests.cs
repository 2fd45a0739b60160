using System.Globalization;
using System.Text.Json.Nodes;

namespace Natorb.Tests;

/// <summary>QCSchema and the ASE calculator, against Debian's own Python packages.</summary>
public sealed class PythonTests : IDisposable
{
    private const string Python = "/usr/bin/python3", Packages = "/usr/lib/python3/dist-packages/";
    private static readonly string Input = File.ReadAllText(Repository.Path("examples/water.json"));
    private readonly Folder folder = new();

    [FactWith(Python, Packages + "qcelemental")]
    public void QcElementalWritesOurInputsAndAcceptsOurAnswers() => Assert.Equal("6 answers\n", Script("""
        import os, shlex, subprocess
        import numpy as np
        from qcelemental.models import AtomicInput, AtomicResult, FailedOperation, Molecule
        molecule = Molecule.from_data("0 2\nO 0 0 0\nH 0 0.1 0.97\n--\n0 1\n@He 3 0 0")
        answers = []
        def ask(driver, method="pnof7", **keywords):
            task = AtomicInput(molecule=molecule, driver=driver, model={"method": method, "basis": "6-31G"},
                               keywords={"weak_orbitals": 1, **keywords}, extras={"mine": "é"})
            command = shlex.split(os.environ["NATORB_COMMAND"]) + ["qcschema"]
            done = subprocess.run(command, input=task.json(), capture_output=True, encoding="utf-8")
            answers.append((AtomicResult if done.returncode == 0 else FailedOperation).parse_raw(done.stdout))
            return answers[-1]
        energy = ask("energy", "nof-mp2", field=[0, 0, 0.001], cartesian=True)
        assert energy.return_result == energy.extras["natorb"]["energy"]["nof_mp2"]["total"] and energy.extras["mine"] == "é"
        assert energy.molecule.get_hash() == molecule.get_hash() and energy.extras["natorb"]["molecule"]["ghost"] == [False, False, True]
        assert ask("energy", "b3lyp").error.error_type == "input_error"
        assert ask("energy", max_iterations=1).error.error_type == "convergence_error"
        molecule = Molecule.from_data("H 0 0 0\nH 0 0.3 0.7")
        assert ask("gradient").return_result.shape == (2, 3) and ask("hessian").return_result.shape == (6, 6)
        assert np.isfinite(ask("properties").return_result["properties"]["dipole_debye"]).all()
        print(len(answers), "answers")
        """));

    [FactWith(Python, Packages + "ase")]
    public void AseFindsOurMinimumWithWarmStarts()
    {
        string[] words = Script(File.ReadAllText(Repository.Path("examples/optimize_with_ase.py")) + """
            warm = water.calc.output["solver"]["builds"]
            water.calc.set(functional="pnof5")
            water.get_forces()
            print(warm, water.calc.output["solver"]["builds"])
            """).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        double[] found = Array.ConvertAll(words[^4..], word => double.Parse(word, CultureInfo.InvariantCulture));
        JsonNode ours = Command.Json("optimize @water --basis 6-31G --functional pnof7 --frozen-pairs core --weak-orbitals 1");
        Vector3D[] atoms = Vector3D.Split(ours.Numbers("molecule.geometry_angstrom"));
        Assert.Equal((atoms[1] - atoms[0]).Length, found[0], 3e-4);
        Assert.Equal(ours.Number("energy.total") * Units.ElectronVoltPerHartree, found[1], 1e-4);
        Assert.InRange(found[2], 1, found[3] / 5);
    }

    // Away from a stationary point, where the rigid motions matter too.
    [Fact]
    public void TheHessianIsTheSlopeOfTheGradient()
    {
        double[] Answer(string driver, double shift) => [.. Ask(Input.Replace("gradient", driver, StringComparison.Ordinal)
            .Replace("[0, 0, 0,", $"[0.1, {0.05 + shift}, 0,", StringComparison.Ordinal), 0).Numbers("return_result")];
        double[] slope = Vectors.Difference(Answer("gradient", 5e-3), Answer("gradient", -5e-3));
        Samples.AssertClose(slope.Select(change => change / 1e-2), Answer("hessian", 0)[9..18], 1e-4);
    }

    [Theory]
    [InlineData("\"weak_orbitals\"", "\"weak\"", "unknown keyword 'weak'")]
    [InlineData("\"H\", \"H\"", "\"H\"", "2 symbols need 6 coordinates")]
    [InlineData("\"driver\"", "driver", "input.json:8: this is not valid JSON")]
    [InlineData("\"cc-pVDZ\"", "{}", "input.json:9: expected a number or a string")]
    public void ABadInputIsAnsweredWithItsCause(string old, string changed, string cause) => Assert.Contains(
        cause, (string)Ask(Input.Replace(old, changed, StringComparison.Ordinal), 2)["error"]["error_message"], StringComparison.Ordinal);

    public void Dispose() => folder.Dispose();

    private JsonNode Ask(string input, int status)
    {
        folder.Write("input.json", input);
        Command done = Command.Run("qcschema ~/input.json", folder);
        Assert.True(done.Status == status, done.Error);
        return JsonNode.Parse(done.Output);
    }

    private string Script(string code) => Repository.Run(folder, Python, folder.Write("script.py", code));
}
