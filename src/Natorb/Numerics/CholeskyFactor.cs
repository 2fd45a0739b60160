namespace Natorb;

/// <summary>
/// The lower triangle T of a positive definite matrix T Tᵀ. It is held in stripes of rows that end at the diagonal, so it takes little
/// more than half of a square, and nearly all work on it is matrix products.
/// </summary>
internal sealed unsafe class CholeskyFactor
{
    private const int Stripe = 32 * Tile.Rows;

    // Each is transposed, as [column][row of the stripe].
    private readonly Matrix[] stripes;

    /// <summary>That of the block of some rows and the same columns. The shift on its diagonal tames dependent rows.</summary>
    public CholeskyFactor(Matrix matrix, int[] rows, double shift)
    {
        int order = rows.Length;
        stripes = new Matrix[(order + Stripe - 1) / Stripe];
        Team.For(stripes.Length, (_, s) =>
        {
            Matrix own = stripes[s] = Matrix.Unset(Math.Min((s + 1) * Stripe, order), Math.Min(Stripe, order - s * Stripe));
            for (int row = 0; row < own.Rows; row++)
            {
                Span<double> whole = matrix.Row(rows[row]), elements = own.Row(row);
                for (int k = 0; k < elements.Length; k++) elements[k] = whole[rows[s * Stripe + k]];
            }
            for (int i = 0; i < own.Columns; i++) own[s * Stripe + i, i] += shift;
        });
        for (int s = 0; s < stripes.Length; s++) Eliminate(s);
    }

    public static double Bytes(double order) => 4 * order * (order + Math.Min(order, Stripe));

    /// <summary>(T Tᵀ)⁻¹ times some columns, in place.</summary>
    public Matrix Solve(Matrix columns) => Backward(Forward(columns));

    /// <summary>(T Tᵀ)⁻¹ b.</summary>
    public double[] Solve(double[] right)
    {
        double[] x = [.. right];
        foreach ((int s, Matrix stripe) in stripes.Index())
        {
            Span<double> own = x.AsSpan(s * Stripe, stripe.Columns);
            for (int j = 0; j < stripe.Rows; j++)
            {
                int i = j - s * Stripe;
                if (i >= 0) x[j] /= stripe[j, i];
                Vectors.AddScaled(own[Math.Max(i + 1, 0)..], -x[j], stripe.Row(j)[Math.Max(i + 1, 0)..]);
            }
        }
        for (int s = stripes.Length - 1; s >= 0; s--)
        {
            Span<double> own = x.AsSpan(s * Stripe, stripes[s].Columns);
            for (int j = stripes[s].Rows - 1; j >= 0; j--)
            {
                int i = j - s * Stripe;
                x[j] -= Vectors.Dot(own[Math.Max(i + 1, 0)..], stripes[s].Row(j)[Math.Max(i + 1, 0)..]);
                if (i >= 0) x[j] /= stripes[s][j, i];
            }
        }
        return x;
    }

    /// <summary>T⁻¹ times some columns, in place. The products may be in single precision.</summary>
    public Matrix Forward(Matrix columns, bool single = false)
    {
        foreach ((int s, Matrix stripe) in stripes.Index())
        {
            fixed (double* data = stripe.Data, start = columns.Data)
            {
                (Strided t, Strided x, int first) = (new(data, 1, stripe.Columns), new(start, columns.Columns), s * Stripe);
                if (s > 0) Gemm.Multiply(stripe.Columns, columns.Columns, first, -1, t, x, x.From(first, 0), true, single);
                Triangular.Solve(t.From(0, first), stripe.Columns, x.From(first, 0), columns.Columns, false, single);
            }
        }
        return columns;
    }

    /// <summary>The same for T⁻ᵀ.</summary>
    public Matrix Backward(Matrix columns, bool single = false)
    {
        for (int s = stripes.Length - 1; s >= 0; s--)
        {
            fixed (double* data = stripes[s].Data, start = columns.Data)
            {
                (int first, int size) = (s * Stripe, stripes[s].Columns);
                (Strided upper, Strided x) = (new(data, size), new(start, columns.Columns));

                // Read from its last row and column backwards, an upper triangle is a lower one.
                Triangular.Solve(new(upper.From(first + size - 1, size - 1).Start, -size, -1), size,
                    new(x.From(first + size - 1, 0).Start, -columns.Columns), columns.Columns, false, single);
                Gemm.Multiply(first, columns.Columns, size, -1, upper, x.From(first, 0), x, true, single);
            }
        }
        return columns;
    }

    // Factorises one stripe's diagonal block, and takes its columns out of all later stripes.
    private void Eliminate(int s)
    {
        (int first, int size) = (s * Stripe, stripes[s].Columns);
        Matrix diagonal = stripes[s].Block(first, size, 0, size);
        Symmetric.Cholesky(diagonal);
        stripes[s].SetBlock(first, 0, diagonal.Transpose());
        int later = stripes.Length - 1 - s;
        Team.For(later, (_, k) =>
        {
            Matrix own = stripes[s + 1 + k];
            fixed (double* rows = &own[first, 0]) Triangular.Solve(diagonal, new(rows, own.Columns), own.Columns);
        });
        Team.For(later, (_, k) =>
        {
            Matrix own = stripes[^(k + 1)];
            for (int t = s + 1; t < stripes.Length - k; t++)
            {
                int count = stripes[t].Columns;
                fixed (double* left = &stripes[t][first, 0], right = &own[first, 0], target = &own[t * Stripe, 0])
                {
                    Gemm.Multiply(count, own.Columns, size, -1, new(left, 1, count), new(right, own.Columns), new(target, own.Columns),
                        add: true);
                }
            }
        });
    }
}
