namespace SaverGen.Models;

/// <summary>Reads SAVer's format: words in a fixed order, with line breaks anywhere.</summary>
internal static class SaverReader
{
    public static SvmModel Read(WordReader words)
    {
        if (!words.Next().Is("ovo"))
        {
            throw words.Error($"SAVer's format defines only one-vs-one models, which start with 'ovo'.", Fault.Unsupported);
        }

        int features = words.FeatureCount(words.Next());
        int classes = words.ClassCount(words.Next());
        Kernel kernel = ReadKernel(words);
        (string[] labels, int[] classSizes) = ReadClasses(words, classes);
        var header = new ModelHeader(
            "SAVer",
            labels,
            features,
            kernel,
            new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: true, TiesAreDraws: true)
        );

        int vectorCount = classSizes.Sum();
        SparseMatrix coefficients = ReadMatrix(words, classes - 1, vectorCount, "a coefficient");
        SparseMatrix vectors = ReadMatrix(words, vectorCount, features, "a support vector's value");
        var biases = new List<double>();
        while (biases.Count < header.ScoreCount)
        {
            biases.Add(words.Number(words.Next(), "a bias"));
        }

        header = header with { Notes = words.AtEnd ? [LastLine.NoteAbout("file")] : [] };
        ReadOnlySpan<char> extra = words.Next();
        return extra.IsEmpty
            ? new SvmModel(header, vectors, PairCoefficients.ByPair(coefficients.Transpose(vectorCount), classSizes), [.. biases])
            : throw words.Error(
                $"{Quoting.Excerpt(extra)} follows the last bias, so the counts at the top of the file do not describe it."
            );
    }

    private static Kernel ReadKernel(WordReader words)
    {
        ReadOnlySpan<char> name = words.Next();
        return name switch
        {
            "linear" => new Kernel(KernelKind.Linear),
            "rbf" => new Kernel(KernelKind.Rbf, words.RbfGamma(words.Next())),
            "polynomial" => new Kernel(
                KernelKind.Polynomial,
                Gamma: 1,
                Degree: words.Count(words.Next(), "the degree", ModelLimits.Degree),
                Coef0: words.Number(words.Next(), "coef0")
            ),
            _ => throw words.Expected(name, "a kernel (linear, rbf or polynomial)"),
        };
    }

    private static (string[] Labels, int[] Sizes) ReadClasses(WordReader words, int classes)
    {
        var labels = new List<string>();
        var sizes = new List<int>();
        while (labels.Count < classes)
        {
            string label = words.Text(words.Next(), "a label");
            if (labels.Contains(label))
            {
                throw words.Error($"The label {Quoting.Excerpt(label)} appears twice.");
            }

            labels.Add(label);
            sizes.Add(words.Count(words.Next(), "a class's number of support vectors", ModelLimits.Vectors));
            if (sizes.Sum() > ModelLimits.Vectors)
            {
                throw words.Error(
                    $"{ModelLimits.Exceeded("support vectors or more", sizes.Sum(), ModelLimits.Vectors)}",
                    Fault.TooLarge
                );
            }
        }

        return ([.. labels], [.. sizes]);
    }

    private static SparseMatrix ReadMatrix(WordReader words, int rows, int columns, string what)
    {
        var matrix = new SparseMatrixBuilder(words);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                matrix.Add(column, words.Number(words.Next(), what));
            }

            matrix.EndRow();
        }

        return matrix.Build();
    }
}
