namespace SaverGen.Models;

/// <summary>The lines of a LIBSVM model up to <c>SV</c>, checked against each other.</summary>
/// <param name="Labels">In the file's order.</param>
/// <param name="Kernel">Without the parameters that its kind does not use.</param>
/// <param name="Rho">What is subtracted from each pair's sum.</param>
/// <param name="ClassSizes">How many support vectors each class has.</param>
/// <param name="MayBeFromR">Its labels are as R's e1071 writes them: factor codes, or zeros for one class.</param>
internal sealed record LibSvmHeader(string[] Labels, Kernel Kernel, double[] Rho, int[] ClassSizes, bool MayBeFromR)
{
    private const string ProbabilityNote =
        "The model also has probability estimates. SaverGen predicts and verifies the "
        + "vote, as svm-predict does by default; with -b 1 that can give another label.";

    public static LibSvmHeader Read(WordReader words, KeyedHeader header)
    {
        bool oneClass = false;
        KernelKind kind = default;
        int degree = 0,
            classes = 0,
            total = 0;
        double gamma = 0,
            coef0 = 0;
        double[] rho = [],
            sizes = [],
            numbers = [];
        while (header.NextKey("SV") is string key)
        {
            switch (key)
            {
                case "svm_type":
                    oneClass = IsOneClass(words);
                    break;
                case "kernel_type":
                    kind = ReadKind(words);
                    break;
                case "degree":
                    degree = words.Count(words.NextOnLine(), "the degree", ModelLimits.Degree);
                    break;
                case "gamma":
                    gamma = words.Number(words.NextOnLine(), "gamma");
                    break;
                case "coef0":
                    coef0 = words.Number(words.NextOnLine(), "coef0");
                    break;
                case "nr_class":
                    classes = words.ClassCount(words.NextOnLine());
                    break;
                case "total_sv":
                    total = words.Count(words.NextOnLine(), "the number of support vectors", ModelLimits.Vectors);
                    break;
                case "rho":
                    rho = header.Numbers("a value of rho");
                    break;
                case "label":
                    numbers = header.Numbers("a numeric label");
                    break;
                case "nr_sv":
                    sizes = header.Numbers("a class's number of support vectors");
                    break;
                case "probA" or "probB" or "prob_density_marks":
                    header.SkipLine();
                    break;
                default:
                    header.Ignore(key);
                    break;
            }
        }

        header.Require("svm_type", "kernel_type");
        (Kernel kernel, string[] parameters) = kind switch
        {
            KernelKind.Polynomial => (new Kernel(kind, gamma, coef0, degree), ["degree", "gamma", "coef0"]),
            KernelKind.Rbf => (new Kernel(kind, gamma), ["gamma"]),
            KernelKind.Sigmoid => (new Kernel(kind, gamma, coef0), ["gamma", "coef0"]),
            KernelKind.Linear => (new Kernel(kind), Array.Empty<string>()),
            _ => throw kind.Unhandled(),
        };
        header.Require([.. parameters, "nr_class", "total_sv", "rho", .. oneClass ? Array.Empty<string>() : ["label", "nr_sv"]]);
        if (kind == KernelKind.Rbf && gamma < 0)
        {
            throw header.ErrorAt("gamma", $"An RBF kernel's gamma cannot be negative.");
        }

        if (header.Has("probA") || header.Has("prob_density_marks"))
        {
            header.Notes.Add(ProbabilityNote);
        }

        bool mayBeFromR = oneClass ? numbers is [0, 0] && sizes is [0, 0] : numbers.All(code => code >= 1 && code == Math.Floor(code));
        string[] labels = oneClass ? header.OneClassLabels(classes, isPadded: mayBeFromR) : header.Labels(numbers);
        sizes = oneClass ? [total, 0] : sizes;

        header.RequireLength("rho", rho.Length, classes * (classes - 1) / 2, classes);
        header.RequireLength("label", labels.Length, classes, classes);
        header.RequireLength("nr_sv", sizes.Length, classes, classes);
        if (sizes.Any(size => size < 0 || size != Math.Floor(size)))
        {
            throw header.ErrorAt("nr_sv", $"'nr_sv' must hold whole numbers that are not negative.");
        }

        return sizes.Sum() == total
            ? new LibSvmHeader(labels, kernel, rho, [.. sizes.Select(size => (int)size)], mayBeFromR)
            : throw header.ErrorAt(
                "nr_sv",
                $"'nr_sv' adds up to {NumberText.Format(sizes.Sum())} support vectors, but 'total_sv' is {total}."
            );
    }

    // Some writers give these two keys the numbers of svm-train's -s and -t options, or LIBSVM's constants (C_SVC, POLY).
    private static bool IsOneClass(WordReader words)
    {
        ReadOnlySpan<char> type = words.NextOnLine();
        return type.ToString().ToLowerInvariant() switch
        {
            "c_svc" or "0" or "nu_svc" or "1" => false,
            "one_class" or "2" => true,
            "epsilon_svr" or "3" or "nu_svr" or "4" => throw words.Error(
                $"This is a regression model ({type.ToString()}). It predicts a number, so there is no label to prove stable.",
                Fault.Unsupported
            ),
            "" => throw words.Expected(type, "a type of SVM"),
            _ => throw words.Error(
                $"The svm_type {Quoting.Excerpt(type)} is not one of LIBSVM's classifiers (c_svc, nu_svc, one_class), so its decision rule is unknown.",
                Fault.Unsupported
            ),
        };
    }

    private static KernelKind ReadKind(WordReader words)
    {
        ReadOnlySpan<char> name = words.NextOnLine();
        return name.ToString().ToLowerInvariant() switch
        {
            "linear" or "0" => KernelKind.Linear,
            "polynomial" or "poly" or "1" => KernelKind.Polynomial,
            "rbf" or "2" => KernelKind.Rbf,
            "sigmoid" or "3" => KernelKind.Sigmoid,
            "precomputed" or "4" => throw words.Error(
                $"The kernel is precomputed. The file holds neither the kernel function nor the support vectors, so nothing can be proved about features.",
                Fault.Unsupported
            ),
            "" => throw words.Expected(name, "a kernel"),
            _ => throw words.Error(
                $"The kernel {Quoting.Excerpt(name)} is not one of linear, polynomial, rbf and sigmoid.",
                Fault.Unsupported
            ),
        };
    }
}
