// Rewrites the built-in basis sets from the numbers in Debian's psi4-data:
//     dotnet run --project tools/BasisImporter -- /usr/share/psi4/basis src/Natorb/BasisSets/Library
using BasisImporter;
using Natorb;

if (args is not [string source, string target])
{
    Console.Error.WriteLine("usage: BasisImporter PSI4_BASIS_FOLDER LIBRARY_FOLDER");
    return 2;
}
var index = new List<string>();
foreach (Entry entry in Catalogue.Entries())
{
    // Psi4's files name their kind of functions in a first line, and a few have a stray title or version.
    IEnumerable<string> lines = File.ReadLines(Path.Combine(source, FileStem(entry.Source ?? entry.Names[0]) + ".gbs"))
        .Select(line => line.Trim() is "spherical" or "cartesian" or "*" or "v1.2.2" || line.Contains("Basis set for", StringComparison.Ordinal) ? "" : line);
    var input = new TextInput(entry.Names[0], string.Join('\n', lines));
    var basis = new BasisCollector(input);
    Gaussian94Basis.Read(input, basis);
    string file = FileStem(entry.Names[0]) + ".txt";
    File.WriteAllText(Path.Combine(target, file), string.Concat(basis.Finish().Select(e => CompactBasisFormat.Write(e.Key, e.Value) + "\n")));
    index.Add($"{string.Join(' ', entry.Names)}\t{file}\t{entry.Partner}\t{entry.Citation}\n");
}
File.WriteAllText(Path.Combine(target, "index.tsv"), string.Concat(index));
Console.WriteLine($"{index.Count} basis sets written to {target}");
return 0;

static string FileStem(string name) => string.Concat(name.ToLowerInvariant().Select(c => c switch { '*' => 's', '+' => 'p', '(' or ')' or ',' => '_', _ => c }));
