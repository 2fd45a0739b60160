// Recomputes the tables of Piris and Mitxelena's DoNOF paper, and draws water's NOF-MP2 surface:
//     dotnet run -c Release --project examples/Paper -- water-surface.svg > tables.md
using System.Diagnostics;
using Natorb;
using Paper;

var clock = Stopwatch.StartNew();
string picture = args is [var path] ? path : "water-surface.svg";
OutputFile.Check(picture);
Tables.Occupations();
Tables.Properties([new("cc-pVDZ"), new("cc-pVTZ"), new("cc-pVQZ")]);
Tables.Minimum();
File.WriteAllText(picture, SurfacePlot.Draw(Water.Calculate(Water.At(), "cc-pVDZ", Water.Corrected)
    .Scan([new([[0, 1], [0, 2]], 0.75, 3.15, 25), new([[1, 0, 2]], 60, 180, 9)]).Checked().Scan!));
Console.Error.WriteLine($"{picture} written; {clock.Elapsed.TotalSeconds:F0} s in all");
