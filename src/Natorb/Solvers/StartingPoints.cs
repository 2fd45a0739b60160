namespace Natorb;

/// <summary>How the Hartree-Fock pairs are turned before each is given its weak orbitals.</summary>
internal enum Localization
{
    Boys,
    Canonical,
}

/// <summary>Guesses from chemistry: localised Hartree-Fock pairs, each with the leading eigenvectors of its own first-order amplitudes.</summary>
internal sealed class StartingPoints(Hamiltonian hamiltonian, Pairing pairing, MeanField meanField, Matrix[] position, Machine machine)
{
    // Pairs below this orbital energy are cores, which are not mixed with the valence.
    private const double CoreLevel = -3;

    private readonly double[] levels = meanField.Fock.Between(meanField.Orbitals, machine).DiagonalValues();

    public Guess Make(Localization localization, SeededRandom random)
    {
        Matrix orbitals = meanField.Orbitals.Clone();
        int valence = pairing.Frozen, beta = pairing.Electrons.Beta;
        while (valence < beta && levels[valence] < CoreLevel) valence++;
        if (localization == Localization.Boys)
        {
            Localize(orbitals, pairing.Frozen, valence, random);
            Localize(orbitals, valence, beta, random);
        }
        double[] ratios = ChooseWeakOrbitals(orbitals, random);
        OrbitalSets.Diagonalize(orbitals, pairing.Occupied, pairing.Orbitals, meanField.Fock);

        // Without noise, symmetry would hold the descent on a saddle point.
        return new(Rotations.Shake(orbitals, 1e-3, random), ratios);
    }

    private void Localize(Matrix orbitals, int first, int end, SeededRandom random)
    {
        if (end - first < 2) return;
        Matrix set = Rotations.Shake(orbitals.ColumnRange(first, end - first), 1e-2, random);
        orbitals.SetBlock(0, first, OrbitalSets.Localize(set, Array.ConvertAll(position, axis => axis.Between(set, machine))));
    }

    // Layer by layer, each pair asks for the leading eigenvector of its amplitudes among the unused virtual orbitals,
    // and the requests are made orthogonal by Löwdin's method, weighted by their eigenvalues.
    private double[] ChooseWeakOrbitals(Matrix orbitals, SeededRandom random)
    {
        int alpha = pairing.Electrons.Alpha, pairs = pairing.Pairs;
        Matrix virtuals = orbitals.ColumnRange(alpha, pairing.Orbitals - alpha), unused = Matrix.Identity(virtuals.Columns);
        Matrix[] amplitudes = Amplitudes(orbitals.ColumnRange(pairing.Frozen, pairs), virtuals);
        var ratios = new double[pairing.WeakCount];
        for (int k = 0; k < pairing.WeakPerPair; k++)
        {
            Matrix wanted = Matrix.Of(pairs, unused.Columns, (_, _) => random.Normal()), back = unused.Transpose();
            machine.For(pairs, (_, pair) =>
            {
                double value = PowerIteration(wanted.Row(pair), x => back.Apply(amplitudes[pair].Apply(unused.Apply(x))));
                ratios[pair * pairing.WeakPerPair + k] = Math.Clamp(value, 1e-4, 0.9);
                Vectors.Scale(wanted.Row(pair), value);
            });
            (Matrix u, _, Matrix v) = wanted.Add(1e-8, Matrix.Of(pairs, unused.Columns, (_, _) => random.Normal())).Transpose().Svd();
            orbitals.SetColumns([.. Vectors.Range(0, pairs).Select(pair => pairing.Weak(pair, k))], virtuals * (unused * u.ColumnRange(0, pairs).TimesTranspose(v)));
            unused *= u.ColumnRange(pairs, u.Columns - pairs);
        }
        orbitals.SetBlock(0, pairing.Occupied, virtuals * unused);
        return ratios;
    }

    // T^i_ab = (ia|ib) / (ε_a + ε_b − 2 F_ii), with a floor under the gap for stretched bonds.
    private Matrix[] Amplitudes(Matrix strong, Matrix virtuals)
    {
        const int batch = 2 * Tile.Rows;
        int count = virtuals.Columns, alpha = pairing.Electrons.Alpha;
        double[] own = meanField.Fock.Between(strong).DiagonalValues();
        var amplitudes = new Matrix[strong.Columns];
        using var kernels = FactorKernels.Create(hamiltonian, Accuracy.Coarse, machine);
        for (int first = 0; first < strong.Columns; first += batch)
        {
            int size = Math.Min(batch, strong.Columns - first);
            Matrix factors = kernels.Transform(strong.ColumnRange(first, size), virtuals);
            machine.For(size, (_, i) =>
            {
                Matrix t = amplitudes[first + i] = factors.RowProducts(i * count, i * count, count, machine.OneThread);
                for (int a = 0; a < count; a++)
                    for (int b = 0; b < count; b++) t[a, b] /= Math.Max(levels[alpha + a] + levels[alpha + b] - 2 * own[first + i], 0.2);
            });
        }
        return amplitudes;
    }

    private static double PowerIteration(Span<double> vector, Func<double[], double[]> apply)
    {
        double[] x = vector.ToArray();
        double value = 0;
        for (int iteration = 0; iteration < 100; iteration++)
        {
            double[] y = apply(x);
            double norm = Vectors.Norm(y), change = Math.Abs(norm - value);
            if (norm < 1e-30) break;
            Vectors.Scale(y, 1 / norm);
            (x, value) = (y, norm);
            if (change < 1e-5 * value) break;
        }
        x.CopyTo(vector);
        return value;
    }
}
