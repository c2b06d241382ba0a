using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Choices;

/// <summary>
/// Each option's part in each term of a kernel model: a factor of an RBF kernel, or a summand of any other's argument. A row has a
/// place for each term of each score, and each score's places are padded to whole vectors.
/// </summary>
internal sealed class OptionTerms
{
    // The lanes of the widest vector, times the four vectors that a loop may take at once.
    private const int Padding = 32;

    private readonly Aligned<double> _parts;
    private readonly Aligned<double> _rests;
    private readonly int[] _firstRows;

    public OptionTerms(PreparedModel model, OptionFeatures features)
    {
        (Kernel kernel, SparseMatrix coefficients) = (model.Header.Kernel, model.Dual!.Coefficients);
        Starts = StartsOf(coefficients);
        (Vectors, Weights) = ([.. Enumerable.Repeat(-1, Length)], new double[Length]);
        for (int score = 0; score < coefficients.RowCount; score++)
        {
            coefficients.ColumnsOf(score).CopyTo(Vectors.AsSpan(Starts[score]));
            coefficients.ValuesOf(score).CopyTo(Weights.AsSpan(Starts[score]));
        }

        int choices = features.Offsets.Length,
            rows = 0;
        _firstRows = [0, .. features.Offsets.Select(options => rows += options.Length)];
        (_parts, _rests) = (new(rows * Length), new(2 * (choices + 1) * Length));
        for (int choice = 0; choice < choices; choice++)
        {
            SetParts(choice, kernel, model.Dual.Vectors.Matrix, features);
        }

        SetRests(choices, kernel.Kind == KernelKind.Rbf);
    }

    /// <summary>Where each score's places start, and then where the last one's end.</summary>
    public int[] Starts { get; }

    /// <summary>The length of a row.</summary>
    public int Length => Starts[^1];

    /// <summary>Each place's support vector, or -1 for padding.</summary>
    public int[] Vectors { get; }

    public double[] Weights { get; }

    /// <summary>Whether the rows fit in the memory that a screen may take.</summary>
    public static bool Fit(PreparedModel model, OptionFeatures features) =>
        features.Offsets.Sum(options => options.Length + 3.0) * StartsOf(model.Dual!.Coefficients)[^1] <= OptionFeatures.MostEntries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> PartsOf(int choice, int option) => _parts.Span.Slice((_firstRows[choice] + option) * Length, Length);

    /// <summary>The middle of the range of what this choice and the later ones give together.</summary>
    public Span<double> MiddlesFrom(int choice) => _rests.Span.Slice(2 * choice * Length, Length);

    /// <summary>Half the width of that range. Past the last choice it is zero.</summary>
    public Span<double> SpreadsFrom(int choice) => _rests.Span.Slice(((2 * choice) + 1) * Length, Length);

    private static int[] StartsOf(SparseMatrix coefficients)
    {
        int[] starts = new int[coefficients.RowCount + 1];
        for (int score = 0; score < coefficients.RowCount; score++)
        {
            starts[score + 1] = checked(starts[score] + ((coefficients.ColumnsOf(score).Length + Padding - 1) / Padding * Padding));
        }

        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetParts(int choice, Kernel kernel, SparseMatrix vectors, OptionFeatures features)
    {
        (int[] own, double[][] offsets) = (features.Features[choice], features.Offsets[choice]);
        bool isRadial = kernel.Kind == KernelKind.Rbf;
        double[] values = new double[Length];
        for (int place = 0; place < own.Length; place++)
        {
            for (int term = 0; term < Length; term++)
            {
                int entry = Vectors[term] < 0 ? -1 : vectors.ColumnsOf(Vectors[term]).BinarySearch(own[place]);
                values[term] = entry < 0 ? 0 : vectors.ValuesOf(Vectors[term])[entry];
            }

            for (int option = 0; option < offsets.Length; option++)
            {
                Span<double> sums = PartsOf(choice, option);
                double offset = offsets[option][place];
                for (int term = 0; term < sums.Length; term++)
                {
                    sums[term] += isRadial ? (values[term] - offset) * (values[term] - offset) : values[term] * offset;
                }
            }
        }

        for (int option = 0; option < offsets.Length; option++)
        {
            Span<double> parts = PartsOf(choice, option);
            for (int term = 0; term < parts.Length; term += FourLanes.Count)
            {
                FourLanes scaled = FourLanes.Load(ref parts[term], 0) * FourLanes.Broadcast(kernel.Gamma);
                FourLanes.Store(isRadial ? new(Elementary.Exp(-scaled.Lanes)) : scaled, ref parts[term], 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetRests(int choices, bool isRadial)
    {
        for (int term = 0; term < Length; term++)
        {
            (double low, double high) = isRadial ? (1.0, 1.0) : (0.0, 0.0);
            for (int choice = choices - 1; choice >= 0; choice--)
            {
                (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
                for (int option = 0; option < _firstRows[choice + 1] - _firstRows[choice]; option++)
                {
                    (least, most) = (Math.Min(least, PartsOf(choice, option)[term]), Math.Max(most, PartsOf(choice, option)[term]));
                }

                (low, high) = isRadial ? (low * least, high * most) : (low + least, high + most);
                (MiddlesFrom(choice)[term], SpreadsFrom(choice)[term]) = (0.5 * (high + low), 0.5 * (high - low));
            }
        }
    }
}
