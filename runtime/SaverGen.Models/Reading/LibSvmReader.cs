namespace SaverGen.Models;

/// <summary>Reads the classifiers that LIBSVM and its ports write.</summary>
internal static class LibSvmReader
{
    private const string StandardisedNote =
        "The support vectors look standardised, so samples must be too. R's e1071 standardises by default: to use raw samples, "
        + "give the scale file from write.svm as --range, SvmRange or LoadOptions.RangeFile.";

    public static SvmModel Read(WordReader words, bool zeroBased, bool hasScaling)
    {
        var keys = new KeyedHeader(words);
        var head = LibSvmHeader.Read(words, keys);
        int total = head.ClassSizes.Sum();

        SparseMatrixBuilder coefficients = new(words),
            entries = new(words);
        var lastLine = new LastLine(words, keys.Notes);
        int largestIndex = 0;
        for (int vector = 0; vector < total; vector++)
        {
            ReadOnlySpan<char> word = words.Next();
            if (word.IsEmpty)
            {
                throw words.Error($"The file ends after {vector} of its {total} support vectors. It may have been cut off.");
            }

            for (int other = 0; other < head.Labels.Length - 1; other++, word = words.NextOnLine())
            {
                coefficients.Add(other, words.Number(word, "a coefficient"));
            }

            int index = -1;
            for (; !word.IsEmpty; word = words.NextOnLine())
            {
                (index, double value) = words.Entry(word, index, ModelLimits.Features);
                entries.Add(index, value);
                zeroBased |= index == 0;
            }

            largestIndex = Math.Max(largestIndex, index);
            lastLine.Ended(index);
            coefficients.EndRow();
            entries.EndRow();
        }

        keys.ReadTrailer($"There are more support vectors than the {total} that 'total_sv' gives.");

        // Whether index 0 is a feature is known only now.
        int firstIndex = zeroBased ? 0 : 1;
        SparseMatrix vectors = entries.Build();
        for (int entry = 0; entry < vectors.Columns.Length; entry++)
        {
            vectors.Columns[entry] -= firstIndex;
        }

        if (head.MayBeFromR && !hasScaling && Standardisation.Fits(vectors))
        {
            keys.Notes.Add(StandardisedNote);
        }

        var rule = new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: false, TiesAreDraws: false);
        var header = new ModelHeader("LIBSVM", head.Labels, Math.Max(largestIndex + 1 - firstIndex, 1), head.Kernel, rule)
        {
            NumericLabels = true,
            FirstIndex = firstIndex,
            Dimension = Dimension.Inferred,
            Notes = [.. keys.Notes],
        };
        return new SvmModel(
            header,
            vectors,
            PairCoefficients.ByPair(coefficients.Build(), head.ClassSizes),
            [.. head.Rho.Select(rho => -rho)]
        );
    }
}
