namespace SaverGen.Models;

/// <summary>Reads the classifiers that LIBLINEAR and its ports write.</summary>
internal static class LibLinearReader
{
    private enum Solver
    {
        OneVsRest,
        CrammerSinger,
        OneClass,
    }

    public static SvmModel Read(WordReader words)
    {
        var keys = new KeyedHeader(words);
        Solver solver = default;
        int classes = 0,
            features = 0;
        double bias = 0,
            rho = 0;
        string[] labels = [];
        while (keys.NextKey("w") is string key)
        {
            switch (key)
            {
                case "solver_type":
                    solver = ReadSolver(words);
                    break;
                case "nr_class":
                    classes = words.ClassCount(words.NextOnLine());
                    break;
                case "label":
                    labels = keys.Labels(keys.Numbers("a numeric label"));
                    break;
                case "nr_feature":
                    features = words.FeatureCount(words.NextOnLine());
                    break;
                case "bias":
                    bias = words.Number(words.NextOnLine(), "the bias");
                    break;
                case "rho":
                    rho = words.Number(words.NextOnLine(), "rho");
                    break;
                default:
                    keys.Ignore(key);
                    break;
            }
        }

        keys.Require("solver_type", "nr_class", "nr_feature", "bias", solver == Solver.OneClass ? "rho" : "label");
        if (solver == Solver.OneClass)
        {
            labels =
                bias < 0
                    ? keys.OneClassLabels(classes)
                    : throw keys.ErrorAt("bias", $"A one-class model has no bias feature, so its bias must be negative.");
        }
        else if (keys.Has("rho"))
        {
            throw keys.ErrorAt("rho", $"Only a one-class model has 'rho'.");
        }

        keys.RequireLength("label", labels.Length, classes, classes);
        DecisionRule rule =
            classes == 2 ? new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: false, TiesAreDraws: false) : DecisionRule.OneVsRest;
        var header = new ModelHeader("LIBLINEAR", labels, features, new Kernel(KernelKind.Linear), rule)
        {
            NumericLabels = true,
            Dimension = Dimension.IgnoresExtra,
        };

        int scores = header.ScoreCount,
            columns = solver == Solver.CrammerSinger ? classes : scores;
        if (columns > scores)
        {
            keys.Notes.Add("The second column of weights was ignored: with two classes, LIBLINEAR predicts from the first alone.");
        }

        (SparseMatrix weights, double[] biases) = ReadWeights(words, keys, features, bias >= 0, columns, scores);
        return new SvmModel(
            header with
            {
                Notes = [.. keys.Notes],
            },
            weights,
            SparseMatrixBuilder.Diagonal(scores, 1),
            solver == Solver.OneClass ? [-rho] : biases
        )
        {
            BiasScale = bias >= 0 ? bias : 1,
            VectorsAreWeights = true,
        };
    }

    private static (SparseMatrix Weights, double[] Biases) ReadWeights(
        WordReader words,
        KeyedHeader keys,
        int features,
        bool hasBiasRow,
        int columns,
        int scores
    )
    {
        var byFeature = new SparseMatrixBuilder(words);
        var lastLine = new LastLine(words, keys.Notes);
        double[] biases = new double[scores];
        int rows = hasBiasRow ? features + 1 : features;
        for (int row = 0; row < rows; row++)
        {
            if (words.Peek().IsEmpty)
            {
                throw words.Error($"The file ends after {row} of its {rows} rows of weights. It may have been cut off.");
            }

            for (int column = 0; column < columns; column++)
            {
                double weight = words.Number(words.NextOnLine(), "a weight");
                if (column < scores && row < features)
                {
                    byFeature.Add(column, weight);
                }
                else if (column < scores)
                {
                    biases[column] = weight;
                }
            }

            words.EndLine();
            lastLine.Ended();
            byFeature.EndRow();
        }

        keys.ReadTrailer($"There are more rows of weights than the {rows} that 'nr_feature' and 'bias' give.");
        return (byFeature.Build().Transpose(scores), biases);
    }

    private static Solver ReadSolver(WordReader words)
    {
        ReadOnlySpan<char> name = words.NextOnLine();
        return name switch
        {
            "L2R_LR"
            or "L2R_L2LOSS_SVC_DUAL"
            or "L2R_L2LOSS_SVC"
            or "L2R_L1LOSS_SVC_DUAL"
            or "L1R_L2LOSS_SVC"
            or "L1R_LR"
            or "L2R_LR_DUAL" => Solver.OneVsRest,

            // The names of the first four before LIBLINEAR 1.5.
            "L2_LR" or "L2LOSS_SVM_DUAL" or "L2LOSS_SVM" or "L1LOSS_SVM_DUAL" => Solver.OneVsRest,
            "MCSVM_CS" => Solver.CrammerSinger,
            "ONECLASS_SVM" => Solver.OneClass,
            "L2R_L2LOSS_SVR" or "L2R_L2LOSS_SVR_DUAL" or "L2R_L1LOSS_SVR_DUAL" => throw words.Error(
                $"This is a regression model ({name.ToString()}). It predicts a number, so there is no label to prove stable.",
                Fault.Unsupported
            ),
            "" => throw words.Expected(name, "a solver"),
            _ => throw words.Error(
                $"The solver_type {Quoting.Excerpt(name)} is not one of LIBLINEAR's, so its decision rule is unknown.",
                Fault.Unsupported
            ),
        };
    }
}
