using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SaverGen.Cli.Tests;

/// <summary>The route of docs/guide.md, against R's own predictions.</summary>
public class E1071Tests : CommandTest
{
    private const string Flowers = "x <- iris[1:4]; ";

    [SkippableTheory]
    [InlineData(Flowers + "model <- svm(Species ~ ., iris)")]
    [InlineData(Flowers + "model <- svm(Species ~ ., iris[150:1, ], kernel = 'polynomial', type = 'nu-classification')")]
    [InlineData(Flowers + "model <- svm(Species ~ ., iris[150:51, ], kernel = 'linear')")]
    [InlineData(Flowers + "model <- svm(x, factor(iris$Species, rev(levels(iris$Species))), kernel = 'sigmoid')")]
    [InlineData("x <- mtcars[c(1, 3:7)]; model <- svm(x, factor(mtcars$am))")]
    public void With_its_scale_file_and_its_levels_a_model_gives_Rs_labels(string training)
    {
        string[] expected = Train(training);
        string levels = File.ReadAllText(Files.PathOf("levels"));
        ProcessResult result = Predict("--range", Files.PathOf("m.scale"), "--label-names", levels);
        Assert.Equal(expected, result.Lines);
        Assert.DoesNotContain("standardised", result.Error);

        LoadOptions options = new() { RangeFile = Files.PathOf("m.scale"), LabelNames = levels.Split(',') };
        double[][] rows = [.. File.ReadLines(Files.PathOf("x.csv")).Skip(1).Select(Numbers)];
        Assert.Equal(expected, SvmVerifier.Load(Files.PathOf("m.svm"), options).PredictAll(rows));
    }

    [SkippableFact]
    public void A_one_class_model_gives_Rs_answers()
    {
        // Some training rows lie on the boundary, where the file's eight digits decide.
        string[] expected = Train(Flowers + "model <- svm(x, type = 'one-classification'); x <- x + 0.05");
        ProcessResult result = Predict("--range", Files.PathOf("m.scale"), "--label-names", "1=TRUE,-1=FALSE");
        Assert.Equal(expected, result.Lines);
        Assert.DoesNotContain("ignored", result.Error);
    }

    [SkippableFact]
    public void Factors_need_the_whole_scale_file_that_the_guide_writes()
    {
        string recipe = File.ReadAllText(Repository.PathOf("docs/guide.md")).Split("```r")[2].Split("```")[0];
        string[] expected = Train(
            $"""
            cars <- data.frame(mpg = mtcars$mpg, cyl = factor(mtcars$cyl), wt = mtcars$wt, gear = factor(mtcars$gear))
            model <- svm(am ~ ., cbind(cars, am = factor(mtcars$am)))
            x <- model.matrix(~ . - 1, cars)
            {recipe}
            """,
            predictFrom: "cars"
        );
        Run("inspect", Files.PathOf("m.svm"), "--range", Files.PathOf("m.scale")).Refused("m.scale", "2 lines", "7 features");
        Assert.Equal(expected, Predict("--range", Files.PathOf("whole.scale"), "--label-names", "0,1").Lines);
    }

    [SkippableTheory]
    [InlineData(Flowers + "model <- svm(Species ~ ., iris)", true)]
    [InlineData(Flowers + "model <- svm(Species ~ ., iris, kernel = 'linear')", true)]
    [InlineData(Flowers + "model <- svm(x, type = 'one-classification')", true)]
    [InlineData("x <- iris[1:4] / 100; model <- svm(x, iris$Species)", true)]
    [InlineData(Flowers + "model <- svm(x, iris$Species, scale = FALSE)", false)]
    [InlineData(Flowers + "model <- svm(x, iris$Species); x <- scale(x)", false)]
    [InlineData(Flowers + "model <- svm(x, iris$Species, kernel = 'linear'); x <- scale(x)[1:50, ]", false)]
    public void Without_the_scale_file_raw_data_gets_a_warning(string training, bool warns)
    {
        Train(training);
        Assert.Equal(warns, Regex.IsMatch(Predict().Error, "warning: .*e1071"));
    }

    [Fact]
    public void Raw_flowers_get_the_warning_although_none_is_far_from_the_support_vectors()
    {
        string model = Files.Write(
            "m.svm",
            "svm_type c_svc\nkernel_type rbf\ngamma 0.25\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 1 2\nnr_sv 1 1\nSV\n"
                + "1 1:-1.9 2:3.1 3:-1.5 4:-1.4\n-1 1:2.5 2:-2.4 3:1.8 4:1.7\n"
        );
        string error = Run("predict", model, Sample("iris-raw.csv")).Succeeded().Error;
        Assert.Contains("note: The support vectors look standardised", error);
        Assert.Matches("warning: .*has the mean 5.84 .*--range", error);
    }

    private static double[] Numbers(string line) =>
        [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

    private ProcessResult Predict(params string[] flags) =>
        Run(["predict", Files.PathOf("m.svm"), Files.PathOf("x.csv"), "--label", "none", .. flags]).Succeeded();

    /// <summary>Runs R code that sets <c>model</c> and the rows <c>x</c>, writes their files, and returns R's labels.</summary>
    private string[] Train(string training, string predictFrom = "x")
    {
        string rscript = Repository.Peer("Rscript");
        string script = Files.Write(
            "train.R",
            $"""
            if (!require(e1071, quietly = TRUE)) quit(status = 77)
            {training}
            write.svm(model, "m.svm", "m.scale")
            write.csv(x, "x.csv", row.names = FALSE)
            cat(model$levels, sep = ",", file = "levels")
            writeLines(as.character(predict(model, {predictFrom})))
            """
        );
        ProcessResult result = ProcessResult.Run(new ProcessStartInfo(rscript, [script]) { WorkingDirectory = Files.Folder });
        Skip.If(result.ExitCode == 77, "Needs R's package e1071.");
        return result.Succeeded().Lines;
    }
}
