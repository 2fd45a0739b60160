using System.Text.Json;

namespace Natorb;

/// <summary>A QCSchema AtomicInput, version 1, which can write the AtomicResult or FailedOperation that answers it.</summary>
public sealed class QcSchemaInput
{
    private static readonly string[] Drivers = ["energy", "gradient", "hessian", "properties"];
    private static readonly string[] Echoed = ["id", "molecule", "model", "keywords", "protocols"];

    private readonly JsonElement original;
    private readonly string driver;

    private QcSchemaInput(TextInput input)
    {
        JsonInput root = JsonInput.Parse(input), model = root["model"];
        if (root.Find("schema_name")?.Text is not (null or "qcschema_input" or "qc_schema_input")
            || root.Find("schema_version")?.Text is not (null or "1"))
            throw input.Error("this is not an AtomicInput of version 1");
        driver = root["driver"].Text;
        if (!Drivers.Contains(driver))
            throw input.Error($"the driver must be {string.Join(" or ", Drivers)}, not {TextInput.Quote(driver)}");
        (Method, Basis, Molecule) = (model["method"].Text, model["basis"].Text, ReadMolecule(root["molecule"], input));
        Keywords = (root.Find("keywords")?.Members ?? []).Where(keyword => !keyword.Value.IsNull)
            .ToDictionary(keyword => keyword.Key, keyword => string.Join(',', keyword.Value.Flattened.Select(item => item.Text)));
        using var document = JsonDocument.Parse(input.Text,
            new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        original = document.RootElement.Clone();
    }

    /// <summary>The molecule.</summary>
    public Molecule Molecule { get; }

    /// <summary>The method's name.</summary>
    public string Method { get; }

    /// <summary>The basis set's name.</summary>
    public string Basis { get; }

    /// <summary>The keywords as text, with the items of a list joined by commas.</summary>
    public IReadOnlyDictionary<string, string> Keywords { get; }

    /// <summary>Reads one from a file.</summary>
    /// <exception cref="InputException">The file is missing or malformed; the message gives the line.</exception>
    public static QcSchemaInput Read(string path) => new(TextInput.Open(path));

    /// <summary>Reads one from a stream, whose name is for messages.</summary>
    /// <exception cref="InputException">It is malformed; the message gives the line.</exception>
    public static QcSchemaInput Read(Stream stream, string name) => new(TextInput.Read(name, stream));

    /// <summary>Writes the FailedOperation for an error, which may be that of reading the input.</summary>
    public static void WriteFailure(QcSchemaInput? input, Exception failure, Stream stream) => WriteFailure(input, stream, failure.Message,
        failure switch { InputException => "input_error", ResourceException => "resource_error", _ => "unknown_error" });

    /// <summary>Does what its driver says.</summary>
    /// <exception cref="InputException">That is not possible with the calculation's settings.</exception>
    public Result Run(Calculation calculation, CancellationToken cancellation = default) => driver switch
    {
        "gradient" => calculation.Gradient(cancellation),
        "hessian" when calculation.Settings.Field != default => throw new InputException("there is no Cartesian Hessian in a field"),
        "hessian" => calculation.Frequencies(null, cancellation),
        _ => calculation.Energy(cancellation),
    };

    /// <summary>
    /// Writes the AtomicResult, with Natorb's own result as <c>extras.natorb</c>; or a FailedOperation if it did not converge.
    /// </summary>
    public void WriteResult(Result result, Stream stream)
    {
        if (result.Converged) JsonWriting.Document(stream, json => WriteMembers(json, result));
        else WriteFailure(this, stream, string.Join("; ", result.Warnings), "convergence_error");
    }

    private static Molecule ReadMolecule(JsonInput molecule, TextInput input)
    {
        int? Whole(string key) => molecule.Find(key) is not { } value ? null
            : input.Number(value.Text, key) is var number && double.IsInteger(number) && Math.Abs(number) < 1e6 ? (int)number
            : throw input.Error($"{key} must be a whole number");
        List<JsonInput> symbols = molecule["symbols"].Items;
        double[] x = [.. molecule["geometry"].Flattened.Select(value => input.Number(value.Text, "a coordinate"))];
        bool[] real = [.. molecule.Find("real")?.Items.Select(flag => flag.Text is not ("false" or "0")) ?? symbols.Select(_ => true)];
        if (x.Length != 3 * symbols.Count || real.Length != symbols.Count)
            throw input.Error(Invariant($"{symbols.Count} symbols need {3 * symbols.Count} coordinates, and as many flags 'real' if any"));
        return new([.. symbols.Select((symbol, i) => Elements.Number(symbol.Text) is > 0 and int element
            ? new Atom(element, Vector3D.At(x, i)) { IsGhost = !real[i] }
            : throw input.Error($"unknown element {TextInput.Quote(symbol.Text)}"))])
        {
            Title = molecule.Find("name")?.Text ?? "",
            Charge = Whole("molecular_charge") ?? 0,
            Multiplicity = Whole("molecular_multiplicity"),
        };
    }

    private static void WriteFailure(QcSchemaInput? input, Stream stream, string message, string kind) =>
        JsonWriting.Document(stream, json =>
    {
        json.WriteBoolean("success", false);
        json.Object("error", () =>
        {
            json.WriteString("error_type", kind);
            json.WriteString("error_message", message);
        });
        if (input is null) return;
        json.WritePropertyName("input_data");
        input.original.WriteTo(json);
    });

    private void WriteMembers(Utf8JsonWriter json, Result result)
    {
        json.WriteString("schema_name", "qcschema_output");
        json.WriteNumber("schema_version", 1);
        json.WriteBoolean("success", true);
        json.WriteString("driver", driver);
        foreach (JsonProperty member in original.EnumerateObject().Where(member => Echoed.Contains(member.Name))) member.WriteTo(json);
        json.Object("provenance", () =>
        {
            json.WriteString("creator", "Natorb");
            json.WriteString("version", Captions.Version);
            json.WriteString("routine", "natorb qcschema");
        });
        json.Object("properties", () => WriteProperties(json, result));
        if (driver == "energy") json.Number("return_result", result.SurfaceEnergy);
        else if (driver == "gradient") json.Numbers("return_result", result.Gradient!.SelectMany(g => new[] { g.X, g.Y, g.Z }));
        else if (driver == "hessian") json.Numbers("return_result", result.Vibrations!.Hessian!.Cast<double>());
        else json.Object("return_result", () => PropertiesJson.Write(json, result));
        json.Object("extras", () =>
        {
            if (original.TryGetProperty("extras", out JsonElement extras) && extras.ValueKind == JsonValueKind.Object)
                foreach (JsonProperty member in extras.EnumerateObject().Where(member => member.Name != "natorb")) member.WriteTo(json);
            json.Object("natorb", () => ResultJson.WriteMembers(json, result));
        });
    }

    private static void WriteProperties(Utf8JsonWriter json, Result result)
    {
        json.WriteNumber("calcinfo_natom", result.Molecule.Atoms.Count);
        json.WriteNumber("calcinfo_nbasis", result.Plan.Functions);
        json.WriteNumber("calcinfo_nmo", result.Plan.Orbitals);
        json.WriteNumber("calcinfo_nalpha", result.Plan.Pairing.Electrons.Alpha);
        json.WriteNumber("calcinfo_nbeta", result.Plan.Pairing.Electrons.Beta);
        json.Number("nuclear_repulsion_energy", result.NuclearRepulsion);
        json.Number("scf_total_energy", result.HartreeFockEnergy);
        json.Number("return_energy", result.SurfaceEnergy);
    }
}
