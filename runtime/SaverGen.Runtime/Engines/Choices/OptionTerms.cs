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

    public OptionTerms(PreparedModel model, OptionFeatures features, WorkBudget budget)
    {
        (Kernel kernel, SparseMatrix coefficients) = (model.Header.Kernel, model.Dual!.Coefficients);
        Starts = StartsOf(coefficients);
        (Vectors, Weights) = ([.. Enumerable.Repeat(-1, Length)], new double[Length]);
        for (int score = 0; score < coefficients.RowCount; score++)
        {
            coefficients.ColumnsOf(score).CopyTo(Vectors.AsSpan(Starts[score]));
            coefficients.ValuesOf(score).CopyTo(Weights.AsSpan(Starts[score]));
        }

        int choices = features.Changes.Length,
            rows = 0;
        _firstRows = [0, .. features.Changes.Select(options => rows += options.Length)];
        (_parts, _rests) = (new(rows * Length), new(2 * (choices + 1) * Length));
        SparseMatrix columns = ChosenColumns(model.Dual.Vectors.Matrix, features.IsChosen);
        for (int choice = 0; choice < choices; choice++)
        {
            SetParts(choice, model, columns, features, budget);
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

    /// <summary>Whether the rows fit in the memory that a shared bounder may take.</summary>
    public static bool Fit(PreparedModel model, OptionFeatures features) =>
        features.Changes.Sum(options => options.Length + 3.0) * StartsOf(model.Dual!.Coefficients)[^1] <= OptionFeatures.MostEntries;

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

    /// <summary>For each feature that a choice changes, the support vectors that use it.</summary>
    private static SparseMatrix ChosenColumns(SparseMatrix vectors, bool[] isChosen)
    {
        int[] kept = [.. Enumerable.Range(0, vectors.Values.Length).Where(entry => isChosen[vectors.Columns[entry]])];
        int[] starts = Array.ConvertAll(vectors.RowStarts, start =>
            Array.BinarySearch(kept, start) is int place && place < 0 ? ~place : place
        );
        return new SparseMatrix(
            starts,
            [.. kept.Select(entry => vectors.Columns[entry])],
            [.. kept.Select(entry => vectors.Values[entry])]
        ).Transpose(isChosen.Length);
    }

    /// <summary>
    /// An option's offset P enters through <c>s.P</c> and <c>|P|^2</c>. Both are the first option's, corrected in the few features
    /// that differ, so the work is in proportion to the options and not to their square.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetParts(int choice, PreparedModel model, SparseMatrix columns, OptionFeatures features, WorkBudget budget)
    {
        (Kernel kernel, int count) = (model.Header.Kernel, model.Dual!.Vectors.Count);
        (double[] firstDots, double[] squaredLengths, double[] dots) = (new double[count], new double[count], new double[count]);
        double firstSquare = 0;
        foreach (int j in features.Features[choice])
        {
            firstSquare += features.First[j] * features.First[j];
            AddColumn(j, features.First[j], firstDots);
            for (int entry = columns.RowStarts[j]; entry < columns.RowStarts[j + 1]; entry++)
            {
                squaredLengths[columns.Columns[entry]] += columns.Values[entry] * columns.Values[entry];
            }
        }

        bool isRadial = kernel.Kind == KernelKind.Rbf;
        for (int option = 0; option < features.Changes[choice].Length; option++)
        {
            budget.ThrowIfCancelled();
            (int[] changed, double[] offsets) = features.Changes[choice][option];
            double square = firstSquare;
            firstDots.CopyTo(dots, 0);
            foreach ((int j, double offset) in changed.Zip(offsets))
            {
                square += (offset * offset) - (features.First[j] * features.First[j]);
                AddColumn(j, offset - features.First[j], dots);
            }

            Span<double> parts = PartsOf(choice, option);
            for (int term = 0; term < parts.Length; term++)
            {
                (double dot, double squaredLength) = Vectors[term] is >= 0 and int vector
                    ? (dots[vector], squaredLengths[vector])
                    : (0, 0);
                parts[term] = kernel.Gamma * (isRadial ? Math.Max(squaredLength - (2 * dot) + square, 0) : dot);
            }

            for (int term = 0; isRadial && term < parts.Length; term += FourLanes.Count)
            {
                FourLanes.Store(new(Elementary.Exp(-FourLanes.Load(ref parts[term], 0).Lanes)), ref parts[term], 0);
            }
        }

        void AddColumn(int j, double factor, double[] sums)
        {
            for (int entry = columns.RowStarts[j]; entry < columns.RowStarts[j + 1]; entry++)
            {
                sums[columns.Columns[entry]] += factor * columns.Values[entry];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetRests(int choices, bool isRadial)
    {
        (double[] lows, double[] highs) = (new double[Length], new double[Length]);
        Array.Fill(lows, isRadial ? 1 : 0);
        Array.Fill(highs, isRadial ? 1 : 0);
        for (int choice = choices - 1; choice >= 0; choice--)
        {
            (double[] least, double[] most) = ([.. PartsOf(choice, 0)], [.. PartsOf(choice, 0)]);
            for (int option = 1; option < _firstRows[choice + 1] - _firstRows[choice]; option++)
            {
                Span<double> parts = PartsOf(choice, option);
                for (int term = 0; term < parts.Length; term++)
                {
                    (least[term], most[term]) = (Math.Min(least[term], parts[term]), Math.Max(most[term], parts[term]));
                }
            }

            for (int term = 0; term < Length; term++)
            {
                double low = lows[term] = isRadial ? lows[term] * least[term] : lows[term] + least[term],
                    high = highs[term] = isRadial ? highs[term] * most[term] : highs[term] + most[term];
                (MiddlesFrom(choice)[term], SpreadsFrom(choice)[term]) =
                    (0.5 * (high + low), /* term: kernel-spread */ (0.5 * (high - low)));
            }
        }
    }
}
