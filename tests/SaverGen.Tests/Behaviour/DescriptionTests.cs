using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

/// <summary>What a verifier and a model's file say about the model.</summary>
public class DescriptionTests
{
    private const string TinyRbf =
        "svm_type c_svc\nkernel_type rbf\ngamma 0.5\nnr_class 2\ntotal_sv 2\nrho 0.1\nlabel 1 -1\nnr_sv 1 1\nSV\n1 1:2\n-1 1:-1 2:3\n";

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_compiled_model_is_described_as_its_file_is(string engine)
    {
        using Scratch scratch = new();
        string path = scratch.Write("m.model", TinyRbf);
        ModelDescription file = TrainedModel.Read(path).Description,
            model = (engine == "generic" ? SvmVerifier.Load(path) : Compiler.Compile(path, engine)).Description;
        Assert.Matches("^[0-9a-f]{64}$", model.Hash);
        Assert.Equal((file.Hash, file.ChooseStrategy()), (model.Hash, model.ChooseStrategy()));
        Assert.Equal(("LIBSVM", "LIBSVM", false), (model.Format, model.SourceLibrary, model.SourceIsSinglePrecision));
        Assert.Equal((KernelType.Rbf, 0.5, null, null), (model.Kernel, model.Gamma, model.Coef0, model.Degree));
        Assert.Equal((2, true), (model.SupportVectorCount, model.HasNumericLabels));
        Assert.Equal((false, TieRule.FirstLabel, false), (model.IsOneVsRest, model.Ties, model.ZeroGoesToFirst));
        Assert.Equal((2, 1), (model.ColumnCount, model.FirstIndex));
        Assert.Equal((true, false), (model.IsColumnCountInferred, model.IgnoresExtraColumns));
        Assert.Equal([(-1, 2), (0, 3)], model.SvmFeatureRanges);
        Assert.NotEqual(model.Hash, SvmVerifier.Load(scratch.Write("other", TinyRbf.Replace("rho 0.1", "rho 0.2"))).Description.Hash);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Preprocessing_turns_columns_into_features(string engine)
    {
        Machine machine = Machine.Linear(2, [1, 1, 0]) with { Scaler = new Scaler([1, 0], [1, 1], [2, 4], [0, 0]) };
        ModelDescription model = machine.On(engine).Description;
        Assert.Equal((Preprocessing.Scaler, 2, 1), (model.Preprocessing, model.SvmFeatureCount, model.ColumnOfSvmFeature(1)));
        Assert.Equal([2, 0.5], model.SvmFeaturesOf([5, 2]));
        Assert.Throws<ArgumentException>("sample", () => model.SvmFeaturesOf([5]));
        Assert.Throws<ArgumentOutOfRangeException>(() => model.ColumnOfSvmFeature(2));
    }

    [Fact]
    public void A_saved_model_loads_as_the_same_one()
    {
        using Scratch scratch = new();
        LoadOptions options = new() { LabelNames = LoadOptions.SplitLabelNames("no,\"y,es\"") };
        var model = TrainedModel.Read(scratch.Write("m.model", TinyRbf), options);
        using StringWriter saved = new();
        model.Save(saved);
        SvmVerifier loaded = SvmVerifier.Load(scratch.Write("m.svm", saved.ToString()));
        Assert.Equal(["y,es", "no"], loaded.Labels);
        Assert.Equal(model.Description.Hash, loaded.Description.Hash);
    }

    [Fact]
    public void A_widened_model_has_zeros_in_its_new_columns()
    {
        using Scratch scratch = new();
        var model = TrainedModel.Read(scratch.Write("m.model", TinyRbf));
        TrainedModel wider = model.Widen(4, zeroBased: true);
        Assert.Equal((4, 0), (wider.Description.ColumnCount, wider.Description.FirstIndex));
        Assert.Equal(model.CreateVerifier().Scores([1, 2])[0], wider.CreateVerifier().Scores([0, 1, 2, 0])[0], 1e-15);
        Assert.Throws<ArgumentOutOfRangeException>("columnCount", () => model.Widen(2, zeroBased: true));
        Machine named = Machine.Linear(2, [1, 0]) with { ColumnNames = ["x"] };
        Assert.Throws<InvalidOperationException>(() => TrainedModel.Read(scratch.Write("named.svm", named.ToText())).Widen(2));
    }
}
