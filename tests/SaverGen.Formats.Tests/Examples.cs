namespace SaverGen.Formats.Tests;

/// <summary>The smallest models that show each format's layout. Tests edit them to make one fault at a time.</summary>
internal static class Examples
{
    public const string Saver = """
        ovo 2 3
        polynomial 3.0 0.5
        cat 1
        dog 2
        eel 1
        11 -21 -31 -41
        12 22 0 -42
        1 0
        0 2
        3 4
        5 6
        0.25 -0.5 0.75

        """;

    public const string LibSvm = """
        svm_type c_svc
        kernel_type rbf
        gamma 0.5
        nr_class 3
        total_sv 4
        rho -0.25 0.5 -0.75
        label 3 1 2
        nr_sv 1 2 1
        SV
        11 12 1:1
        -21 22 2:2
        -31 0 1:3 2:4
        -41 -42 1:5 2:6

        """;

    public const string LibLinear = """
        solver_type L2R_L2LOSS_SVC_DUAL
        nr_class 3
        label 3 1 2
        nr_feature 2
        bias 2
        w
        1 2 3
        4 0 6
        7 8 9

        """;

    public const string Range = """
        x
        -1 1
        1 10 30
        2 0 4

        """;

    /// <summary>Version 1 of our own format. It must load, with this meaning, in every later release.</summary>
    public const string Native = """
        savergen-model 1
        source "by hand"
        note "Shown once."
        features 2
        dimension stated
        first-index 1
        name "width (cm)"
        name "高さ"
        scale 1 2 4 0.5
        scale 0 1 1 0
        label-type text
        label "say \"a\""
        label "two\u000alines\\"
        label "{c}"
        scheme one-vs-one
        zero-score second
        tied-votes first
        kernel polynomial
        gamma 0.5
        coef0 -1
        degree 3
        vectors 3
        vector 1:1
        vector
        vector 1:3 2:-4.5E-07
        score 0.25 1:11 2:-21
        score -0.5 1:12 3:-41
        score 0.75
        end

        """;

    public static string Named(string name) =>
        name switch
        {
            nameof(Saver) => Saver,
            nameof(LibSvm) => LibSvm,
            nameof(LibLinear) => LibLinear,
            _ => Native,
        };

    public static string With(this string text, string old, string replacement)
    {
        Assert.Contains(old, text, StringComparison.Ordinal);
        return text.Replace(old, replacement, StringComparison.Ordinal);
    }
}
