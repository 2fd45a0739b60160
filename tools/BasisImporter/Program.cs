// Rewrites the built-in basis sets from the numbers in Debian's psi4-data and, for SBKJC, nwchem-data:
//     dotnet run --project tools/BasisImporter -- /usr/share/psi4/basis /usr/share/nwchem/libraries src/Natorb/BasisSets/Library
using BasisImporter;
using Natorb;

if (args is not [string psi4, string nwchem, string target])
{
    Console.Error.WriteLine("usage: BasisImporter PSI4_BASIS_FOLDER NWCHEM_LIBRARY_FOLDER LIBRARY_FOLDER");
    return 2;
}
var index = new List<string>();
foreach (Entry entry in Catalogue.Entries())
{
    IEnumerable<string> lines = entry.NwchemFiles is [var shells, var cores]
        ? [.. OneBlock("BASIS", Path.Combine(nwchem, shells)), .. OneBlock("ECP", Path.Combine(nwchem, cores))]
        : WithoutTitles(Path.Combine(psi4, FileStem(entry.Source ?? entry.Names[0]) + ".gbs"));
    BasisSet set = BasisSetFile.Read(new TextInput(entry.Names[0], string.Join('\n', lines)));
    string file = FileStem(entry.Names[0]) + ".txt";
    File.WriteAllText(Path.Combine(target, file),
        string.Concat(set.Symbols.Select(Elements.Number).Select(z => CompactBasisFormat.Write(z, set.For(z)) + "\n")));
    index.Add($"{string.Join(' ', entry.Names)}\t{file}\t{entry.Partner}\t{entry.Citation}\n");
}
File.WriteAllText(Path.Combine(target, "index.tsv"), string.Concat(index));
Console.WriteLine($"{index.Count} basis sets written to {target}");
return 0;

// Psi4's files name their kind of functions in a first line, and a few have a stray title or version.
static IEnumerable<string> WithoutTitles(string path) => File.ReadLines(path)
    .Select(line => line.Trim() is "spherical" or "cartesian" or "*" or "v1.2.2" || line.Contains("Basis set for", StringComparison.Ordinal)
        ? ""
        : line);

// NWChem's library has a block for each element.
static IEnumerable<string> OneBlock(string name, string path) =>
    [name, .. File.ReadLines(path).Where(line => line.Split(' ')[0] is not ("basis" or "ecp" or "end" or "ASSOCIATED_ECP")), "END"];

static string FileStem(string name) =>
    string.Concat(name.ToLowerInvariant().Select(c => c switch { '*' => 's', '+' => 'p', '(' or ')' or ',' => '_', _ => c }));
