using System.Globalization;
using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>Reads what <c>cv::ml::SVM</c>, or version 2's <c>CvSVM</c>, saves.</summary>
internal static class SvmEntry
{
    // OpenCV 2 has the first, and later versions the second.
    private static readonly string[] TypeKeys = ["svm_type", "svmType"];

    /// <summary>The entries that are read, and then those that only training uses.</summary>
    public static readonly string[] Keys =
    [
        .. TypeKeys,
        .. "kernel var_all var_count var_idx class_count class_labels sv_total support_vectors decision_functions".Split(' '),
        .. "format C nu p term_criteria class_weights uncompressed_sv_total uncompressed_support_vectors".Split(' '),
    ];

    public static bool Matches(StorageNode node) => node.Children.Any(child => TypeKeys.Contains(child.Name));

    public static SvmModel Read(StorageNode svm)
    {
        bool isOneClass = IsOneClass(svm);
        Kernel kernel = OpenCvKernel.Read(svm.Get("kernel"));
        int features = (svm.Find("var_count") ?? svm.Find("var_all") ?? svm.Get("var_count")).Count("features", ModelLimits.Features);
        var rule = new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: false, TiesAreDraws: false);
        var header = new ModelHeader("OpenCV", isOneClass ? ["1", "0"] : Labels(svm), features, kernel, rule)
        {
            NumericLabels = true,
            Map = Selection(svm, features),
        };

        SparseMatrix vectors = Vectors(svm, features);
        StorageNode list = svm.Get("decision_functions");
        IReadOnlyList<StorageNode> functions = list.Items(header.ScoreCount, "'class_count'");
        SparseMatrixBuilder coefficients = new(cause => list.Error($"{cause}", Fault.TooLarge));
        foreach (StorageNode function in functions)
        {
            AddCoefficients(function, vectors.RowCount, isOneClass, coefficients);
        }

        return new SvmModel(header, vectors, coefficients.Build(), [.. functions.Select(function => -function.Get("rho").Number())])
        {
            // OpenCV compresses a linear model to one vector for each score.
            VectorsAreWeights = kernel.Kind == KernelKind.Linear && functions.All(function => function.Get("sv_count").Number() == 1),
        };
    }

    private static bool IsOneClass(StorageNode svm)
    {
        StorageNode[] types = [.. svm.Children.Where(child => TypeKeys.Contains(child.Name))];
        StorageNode type = types is [StorageNode only] ? only : throw types[1].Error($"The SVM's type is given twice.");
        return type.Word() switch
        {
            "C_SVC" or "NU_SVC" => false,
            "ONE_CLASS" when svm.Find("class_count") is { } count && count.Number() > 1 => throw count.Error(
                $"A ONE_CLASS model cannot have several classes."
            ),
            "ONE_CLASS" => true,
            "EPS_SVR" or "NU_SVR" => throw type.Error(
                $"This is a regression model ({type.Word()}), which has no label to prove stable.",
                Fault.Unsupported
            ),
            string other => throw type.Error(
                $"The type {Quoting.Excerpt(other)} is not C_SVC, NU_SVC or ONE_CLASS.",
                Fault.Unsupported
            ),
        };
    }

    private static string[] Labels(StorageNode svm)
    {
        StorageNode count = svm.Get("class_count");
        int classes = count.Count("classes", ModelLimits.Classes);
        if (classes < 2)
        {
            throw count.Error($"The model was trained on one class, so it has no other label to give.", Fault.Unsupported);
        }

        int[] labels = DistinctIntegers(svm.Get("class_labels"), classes, "'class_count'");
        return Array.ConvertAll(labels, label => label.ToString(CultureInfo.InvariantCulture));
    }

    private static int[] DistinctIntegers(StorageNode matrix, int count, string source)
    {
        int[] values = matrix.MatrixData("i", count, source).Integers(count, source);
        return values.Distinct().Count() == count ? values : throw matrix.Get("data").Error($"{matrix.Title} has a value twice.");
    }

    /// <summary>Version 2 takes samples of <c>var_all</c> values, and uses those that <c>var_idx</c> lists.</summary>
    private static FeatureMap Selection(StorageNode svm, int features)
    {
        int columns = svm.Find("var_all")?.Count("features", ModelLimits.Features) ?? features;
        if (svm.Find("var_idx") is not { } selection)
        {
            return columns == features
                ? FeatureMap.Identity
                : throw svm.Get("var_all").Error($"'var_all' is {columns} and 'var_count' is {features}, but there is no 'var_idx'.");
        }

        int[] used = DistinctIntegers(selection, features, "'var_count'");
        if (used.Any(column => column < 0 || column >= columns))
        {
            throw selection.Error($"'var_idx' has a feature outside 0 to {columns - 1}.");
        }

        if (used.SequenceEqual(Enumerable.Range(0, columns)))
        {
            return FeatureMap.Identity;
        }

        ColumnEncoding[] encodings = [.. Enumerable.Repeat(ColumnEncoding.Unused, columns)];
        Scaler unchanged = new([0], [1], [1], [0]);
        for (int feature = 0; feature < features; feature++)
        {
            encodings[used[feature]] = ColumnEncoding.Unused with { Column = Column.Plain, Targets = [feature], Scaler = unchanged };
        }

        return FeatureMap.Of(encodings, features, projection: null);
    }

    private static SparseMatrix Vectors(StorageNode svm, int features)
    {
        int count = svm.Get("sv_total").Count("support vectors", ModelLimits.Vectors);
        StorageNode list = svm.Get("support_vectors");
        SparseMatrixBuilder vectors = new(cause => list.Error($"{cause}", Fault.TooLarge));
        foreach (StorageNode vector in list.Items(count, "'sv_total'"))
        {
            vector.AddFloatsTo(vectors, features, "'var_count'");
        }

        return vectors.Build();
    }

    private static void AddCoefficients(StorageNode function, int vectorCount, bool isOneClass, SparseMatrixBuilder coefficients)
    {
        int count = function.Get("sv_count").Count("support vectors", ModelLimits.Vectors);
        double[] alpha = [.. function.Get("alpha").Numbers(count, "'sv_count'")];
        int[] used = VectorsOf(function, count, vectorCount, isOneClass);
        Array.Sort(used, alpha);
        for (int term = 0; term < count; term++)
        {
            if (used[term] < 0 || used[term] >= vectorCount || (term > 0 && used[term] == used[term - 1]))
            {
                throw function.Get("index").Error($"'index' has {used[term]}, but may list each of 0 to {vectorCount - 1} only once.");
            }

            coefficients.Add(used[term], alpha[term]);
        }

        coefficients.EndRow();
    }

    /// <summary>The support vector that each of a score's coefficients weights.</summary>
    private static int[] VectorsOf(StorageNode function, int count, int vectorCount, bool isOneClass)
    {
        if (!isOneClass && function.Find("index") is { } index)
        {
            return index.Integers(count, "'sv_count'");
        }

        // A classifier's coefficients are in the order of their classes, which is not that of the vectors.
        if (!isOneClass && vectorCount > 1)
        {
            throw function.Error($"{function.Title} has no 'index', so the file does not say which vector each coefficient weights.");
        }

        return count == vectorCount
            ? [.. Enumerable.Range(0, count)]
            : throw function.Get("sv_count").Error($"'sv_count' is {count}, not the {vectorCount} that 'sv_total' gives.");
    }
}
