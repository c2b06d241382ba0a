namespace SaverGen.Formats.Tests;

public class LibLinearTests
{
    private const string Binary = "solver_type L2R_LR\nnr_class 2\nlabel 7 5\nnr_feature 1\nbias -1\nw\n1\n";

    [Fact]
    public void Reads_every_field()
    {
        SvmModel model = Texts.Read(Examples.LibLinear);

        Assert.Equal(["3", "1", "2"], model.Header.Labels);
        Assert.Equal(
            (DecisionRule.OneVsRest, Dimension.IgnoresExtra, true),
            (model.Header.Rule, model.Header.Dimension, model.VectorsAreWeights)
        );
        Assert.Equal(
            [
                [1, 4],
                [2, 0],
                [3, 6],
            ],
            model.Vectors.Dense(2)
        );
        Assert.Equal(
            [
                [1, 0, 0],
                [0, 1, 0],
                [0, 0, 1],
            ],
            model.Coefficients.Dense(3)
        );
        Assert.Equal([7, 8, 9], model.Biases);
        Assert.Equal(2, model.BiasScale);
    }

    [Fact]
    public void A_score_of_zero_goes_to_the_second_label() =>
        Assert.Equal(
            ["7", "5", "5"],
            Points.Predict(
                Texts.Read(Binary),
                [
                    [1],
                    [0],
                    [-1],
                ]
            )
        );

    [Fact]
    public void A_bias_of_zero_still_has_a_row() =>
        Assert.Equal(
            ["7", "5"],
            Points.Predict(
                Texts.Read(Binary.With("bias -1", "bias 0") + "-100\n"),
                [
                    [1],
                    [-1],
                ]
            )
        );

    [Fact]
    public void Crammer_and_Singer_with_two_classes_predicts_from_the_first_column() =>
        Assert.Equal(
            ["7", "5"],
            Points.Predict(
                Texts.Read(Binary.With("L2R_LR", "MCSVM_CS").With("w\n1", "w\n1 9")),
                [
                    [1],
                    [-1],
                ]
            )
        );

    [Fact]
    public void A_one_class_model_answers_one_only_above_rho() =>
        Assert.Equal(
            ["1", "-1", "-1"],
            Points.Predict(
                Texts.Read(Binary.With("L2R_LR", "ONECLASS_SVM").With("label 7 5", "rho 2")),
                [
                    [2.5],
                    [2],
                    [1.5],
                ]
            )
        );

    [Theory]
    [InlineData("L2R_L2LOSS_SVC_DUAL", "L2R_L2LOSS_SVR", 1, "regression")]
    [InlineData("L2R_L2LOSS_SVC_DUAL", "SPOC", 1, "'SPOC' is not one of")]
    [InlineData("L2R_L2LOSS_SVC_DUAL", "ONECLASS_SVM", 6, "no line for 'rho'")]
    [InlineData("bias 2\n", "", 5, "no line for 'bias'")]
    [InlineData("bias 2\n", "bias 2\nrho 1\n", 6, "Only a one-class model has 'rho'")]
    [InlineData("label 3 1 2", "label 3 1 2 4", 3, "'label' has 4 values")]
    [InlineData("nr_feature 2", "nr_feature 2000000000", 4, "the limit is 16,777,216")]
    [InlineData("nr_feature 2", "nr_feature 3", 9, "ends after 3 of its 4 rows")]
    [InlineData("bias 2", "bias -1", 9, "more rows of weights than the 2")]
    [InlineData("4 0 6", "4 0", 8, "Expected a weight, but the line ends")]
    [InlineData("4 0 6", "4 0 6 1", 8, "Expected the end of the line")]
    [InlineData("4 0 6", "4 inf 6", 8, "not a finite number")]
    [InlineData("3\n4 0 6\n7 8 9\n", "3 \n4 0 6 \n7 8 9", 9, "seems to be cut off")]
    public void Refuses(string old, string replacement, int line, string cause) =>
        Texts.AssertRefused(Examples.LibLinear.With(old, replacement), line, cause);
}
