namespace Natorb;

/// <summary>Gradients, optimisations and frequencies, as walks on a <see cref="Surface"/>.</summary>
internal sealed class GeometryTasks(Problem problem, Observer observer, Checkpoint? restart)
{
    private const int MostRounds = 3;

    // A Hessian more asymmetric than this, in Eh/bohr², was measured across a step in the surface.
    private const double Rough = 2e-3;

    private readonly List<OptimizationStep> path = [];
    private int gradients;

    public Result Gradient()
    {
        using var surface = new Surface(problem, "gradient", observer, restart);
        return surface.WithTotals(surface.ResultAt(problem.Molecule.Coordinates));
    }

    public Result Frequencies(FrequencySettings conditions)
    {
        using var surface = new Surface(problem, "frequencies", observer, restart);
        return surface.WithTotals(WithVibrations(surface, surface.ResultAt(problem.Molecule.Coordinates), conditions));
    }

    public Result Optimize(OptimizationSettings settings, FrequencySettings? conditions)
    {
        using var surface = new Surface(
            problem, Invariant($"optimize {settings.Saddle} {string.Join(',', settings.FrozenAtoms)}"), observer, restart);
        (Sample end, Outcome outcome) = Walk(surface, problem.Molecule.Coordinates, settings, stopsAtCusps: true);
        for (int round = 0; round < MostRounds && outcome != Outcome.OutOfSteps; round++)
        {
            if (outcome == Outcome.Converged && !surface.FindLower(end)) break;
            if (settings.Saddle && (outcome == Outcome.Cusp || round > 0)
                && CuspNear(surface.StateAt(end.Coordinates).Sample(), surface, settings) is { } top)
            {
                return Conclude(surface, top, true, settings, conditions)
                    .Warning("the top of this barrier is a cusp, where two minima of the functional cross: "
                        + "its energy holds for both, but its gradient and frequencies are those of one side");
            }
            (end, outcome) = Walk(surface, end.Coordinates, settings, stopsAtCusps: round < MostRounds - 1);
        }
        return Conclude(surface, end, outcome == Outcome.Converged, settings, conditions);
    }

    private (Sample End, Outcome Outcome) Walk(ISurface surface, double[] from, OptimizationSettings settings, bool stopsAtCusps)
    {
        var optimizer = new GeometryOptimizer(
            problem.Molecule, surface, settings with { MaxSteps = settings.MaxSteps - path.Count }, problem.Settings.Field == default)
        {
            StopsAtCusps = stopsAtCusps,
            OnStep = (sample, force) =>
            {
                if (sample.Energy == double.MinValue) return;
                path.Add(new() { Molecule = problem.Molecule.At(sample.Coordinates), Energy = sample.Energy, LargestGradient = force });
                observer.Report(Invariant($"geometry {path.Count}"), 0, sample.Energy, force);
            },
        };
        (Sample, Outcome) found = optimizer.Run(from);
        gradients += optimizer.Gradients * (surface is Seam ? 2 : 1);
        return found;
    }

    // Uphill from here, the lowest minimum may be another one, whose slope is opposite. The two then cross in between.
    private Sample? CuspNear(Sample here, Surface surface, OptimizationSettings settings)
    {
        double[] uphill = Vectors.Of(here.Gradient.Length, i => settings.FrozenAtoms.Contains(i / 3) ? 0 : here.Gradient[i]);
        double[] Along(double length) => Vectors.Of(uphill.Length, i => here.Coordinates[i] + length * uphill[i] / Vectors.Norm(uphill));
        for (double length = 0.1; length < 0.5; length *= 2)
        {
            using var beyond = new Surface(problem.At(Along(length)), "beyond", Observer.None, null);
            gradients++;
            if (Vectors.Dot(beyond.MoveTo(Along(length), 1e-5).Gradient, uphill) > 0) continue;
            return new Seam(surface, beyond).FindTop(Along(length * 0.7), (seam, from) =>
                Walk(seam, from, settings with { Saddle = false }, false) is (var end, Outcome.Converged) ? end : null);
        }
        return null;
    }

    private Result Conclude(Surface surface, Sample end, bool converged, OptimizationSettings settings, FrequencySettings? conditions)
    {
        Result result = surface.ResultAt(end.Coordinates) with
        {
            Optimization = new() { Converged = converged, Steps = gradients, Path = path }
        };
        if (!converged)
        {
            result = result.Failing(
                Invariant($"not converged: the geometry is not stationary after {path.Count} steps; ")
                + Invariant($"raise --max-steps, or restart from it"));
        }
        else if (conditions is not null) result = WithVibrations(surface, result, conditions);
        if (result.Vibrations is { ImaginaryCount: int imaginary } && imaginary != (settings.Saddle ? 1 : 0))
        {
            result = result.Warning(
                Invariant($"the geometry is not {(settings.Saddle ? "a first-order saddle point" : "a minimum")}: ")
                + Invariant($"its imaginary frequencies number {imaginary}"));
        }
        return surface.WithTotals(result);
    }

    private Result WithVibrations(Surface surface, Result centre, FrequencySettings conditions)
    {
        (NormalMode[] modes, Matrix hessian, double asymmetry) = HarmonicAnalysis.Run(
            centre.Molecule, centre.Gradient!, surface, (done, all) => observer.Report(Invariant($"Hessian, {all} gradients"), done));
        double force = centre.Gradient!.Max(g => Vectors.MaxAbs([g.X, g.Y, g.Z]));
        var thermochemistry = Thermochemistry.Of(centre.Molecule, modes.Select(mode => mode.Frequency), conditions);
        Result result = centre with
        {
            Vibrations = new()
            {
                Modes = modes,
                Hessian = problem.Settings.Field == default ? hessian.ToArray() : null,
                IsStationary = force < HarmonicAnalysis.Stationary,
                Thermochemistry = thermochemistry,
            },
        };
        if (!result.Vibrations.IsStationary)
        {
            result = result.Warning(
                Invariant($"the geometry is not stationary (a gradient of {force:0.0e+0} Eh/bohr), ")
                + Invariant($"so the frequencies mean little; optimize it first"));
        }
        return asymmetry < Rough ? result
            : result.Warning(
                Invariant($"the Hessian is asymmetric by {asymmetry:0.0e+0} Eh/bohr²: ")
                + Invariant($"the electrons changed minimum between displacements, so the frequencies are unreliable"));
    }
}
