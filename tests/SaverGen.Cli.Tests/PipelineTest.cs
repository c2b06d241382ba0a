namespace SaverGen.Cli.Tests;

/// <summary>Small pipelines whose scores can be worked out by hand.</summary>
public abstract class PipelineTest : DataTest
{
    /// <summary>For <see cref="Credit"/>. The scores are 2, 0.5, -0.5 and -3.5.</summary>
    protected const string Applicants =
        "town,id,age,rooms,owner,income,label\n"
        + "Oslo,p1,50,1,True,1000,yes\n"
        + "=Bergen,p2,35,2,False,,yes\n"
        + "Paris,p3,25,2,True,1000,no\n"
        + "New York,p4,20,1,False,1000,no\n";

    /// <summary>
    /// The score is (age - 40) / 10 + income / 1000, less 1 in Bergen and 2.5 in New York. A missing income is 2000.
    /// </summary>
    protected string Credit(string kernel = "kernel linear\nbias-scale 1\nvector-type weights") =>
        Write(
            ["town", "id", "age", "rooms", "owner", "income"],
            features: 8,
            """
            column categorical
            category-type text
            category "=Bergen"
            gives 1:1
            category "New York"
            gives 2:1
            category "Oslo"
            gives 3:1
            unknown
            missing 3:1
            column unused
            column numeric
            unit 10
            scale 4 40 1 10 0
            column categorical
            category-type number
            category "1"
            gives 5:1
            category "2.0"
            gives 6:1
            column categorical
            category-type boolean
            category "False"
            gives
            category "True"
            gives 7:1
            column numeric
            unit 1000
            scale 8 0 1 1000 0
            missing 8:2
            """,
            "1:-1 2:-2.5 4:1 8:1",
            kernel
        );

    /// <summary>Two columns of text that may be missing. One has padded categories, and one that reads as a missing cell.</summary>
    protected string OnlyText() =>
        Write(
            ["job", "area"],
            features: 4,
            """
            column categorical
            category-type text
            category " 1 to 4 years"
            gives 1:1
            category " none"
            gives 2:1
            unknown
            missing
            column categorical
            category-type text
            category "EU"
            gives 3:1
            category "NA"
            gives 4:1
            unknown
            missing
            """,
            "1:1 2:-1"
        );

    private string Write(
        string[] names,
        int features,
        string columns,
        string weights,
        string kernel = "kernel linear\nbias-scale 1\nvector-type weights"
    ) =>
        Files.Write(
            "pipeline.svm",
            $"""
            savergen-model 2
            source "test"
            features {features}
            columns {names.Length}
            first-index 1
            {string.Join('\n', names.Select(name => $"name \"{name}\""))}
            encoded {features}
            {columns}
            label-type text
            label "yes"
            label "no"
            scheme one-vs-one
            zero-score second
            tied-votes first
            {kernel}
            vectors 1
            vector {weights}
            score 0 1:1
            end

            """
        );
}
