using System.Text;

namespace SaverGen.Formats.Tests;

public class OpenCvTests
{
    /// <summary>A compressed linear model, as version 3 and later write it.</summary>
    public const string Xml = """
        <?xml version="1.0"?>
        <opencv_storage>
        <opencv_ml_svm>
          <format>3</format>
          <svmType>C_SVC</svmType>
          <kernel><type>LINEAR</type></kernel><C>1.</C>
          <var_count>2</var_count>
          <class_count>3</class_count>
          <class_labels type_id="opencv-matrix">
            <rows>3</rows><cols>1</cols><dt>i</dt>
            <data> 8 -3 5 </data></class_labels>
          <sv_total>3</sv_total>
          <support_vectors>
            <_> 1. 0. </_>
            <_> 0.
              1. </_>
            <_> 1. -1. </_></support_vectors>
          <decision_functions>
            <_><sv_count>1</sv_count><rho> 1. </rho><alpha> 1. </alpha><index> 0 </index></_>
            <_><sv_count>1</sv_count><rho> -1. </rho><alpha> 1. </alpha><index> 1 </index></_>
            <_><sv_count>1</sv_count><rho> 2. </rho><alpha> 1. </alpha><index> 2 </index></_>
          </decision_functions></opencv_ml_svm>
        </opencv_storage>

        """;

    /// <summary>An RBF model of two features out of four, as version 2 writes it.</summary>
    public const string Yaml = """
        %YAML:1.0
        my_svm: !!opencv-ml-svm
           svm_type: C_SVC
           kernel: { type:RBF, gamma:5.0000000000000000e-001 }
           C: 1.
           term_criteria: { epsilon:1.1920928955078125e-007, iterations:1000 }
           var_all: 4
           var_count: 2
           class_count: 2
           class_labels: !!opencv-matrix
              rows: 1
              cols: 2
              dt: i
              data: [ -1, 1 ]
           var_idx: !!opencv-matrix
              rows: 1
              cols: 2
              dt: i
              data: [ 1, 3 ]
           sv_total: 2
           support_vectors:
              - [ 1.00000001e-001,
                  -1. ]
              - [ 1., 0. ]
           decision_functions:
              -
                 sv_count: 2
                 rho: 2.5000000000000000e-001
                 alpha: [ 1.5, -1.5 ]
                 index: [ 1, 0 ]

        """;

    /// <summary>The linear model of OpenCV's other trainer.</summary>
    public const string Sgd = """
        %YAML:1.0
        ---
        opencv_ml_svmsgd:
           svmsgdType: ASGD
           marginType: SOFT_MARGIN
           marginRegularization: 1.0e-05
           initialStepSize: 5.0e-02
           stepDecreasingPower: 7.5e-01
           term_criteria: { epsilon:1.0e-05, iterations:100000 }
           weights: !!opencv-matrix
              rows: 1
              cols: 2
              dt: f
              data: [ 1., 2. ]
           shift: -1.

        """;

    [Fact]
    public void Reads_a_linear_model()
    {
        SvmModel model = Read(Xml);
        Assert.Equal(["8", "-3", "5"], model.Header.Labels);
        Assert.Equal([2, 8, -6], SvmVerifier.From(model).Scores([3, 7]));
        Assert.True(model.VectorsAreWeights);
    }

    [Fact]
    public void Reads_vectors_as_floats_and_only_the_selected_features()
    {
        SvmModel model = Read(Yaml);
        SvmVerifier verifier = SvmVerifier.From(model);
        Assert.Equal([[0.1f, -1], [1, 0]], model.Vectors.Dense(2));
        Assert.Equal(4, verifier.FeatureCount);
        Assert.Equal(1.5 - (1.5 * Math.Exp(-0.5 * (Math.Pow(1.0 - 0.1f, 2) + 1))) - 0.25, verifier.Scores([99, 1, -99, 0])[0], 1e-14);
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\n")]
    [InlineData("utf-16BE", "\r")]
    [InlineData("utf-32", "\n")]
    public void Reads_each_encoding_and_line_ending(string name, string ending)
    {
        var encoding = Encoding.GetEncoding(name);
        foreach (string text in new[] { Xml, Yaml })
        {
            Assert.Equal(Texts.Write(Read(text)), Texts.Write(Read(Encode(text))));
            long line = Assert.Throws<SvmFormatException>(() => Read(Encode(text.With("-1. ", "x ")))).Line;
            Assert.Equal(text == Xml ? 18 : 24, line);
        }

        byte[] Encode(string text) => [.. encoding.Preamble, .. encoding.GetBytes(("\n" + text).ReplaceLineEndings(ending))];
    }

    [Fact]
    public void Finds_a_model_that_was_written_into_the_root() =>
        Assert.Equal(Texts.Write(Read(Xml)), Texts.Write(Read(Xml.With("<opencv_ml_svm>", "").With("</opencv_ml_svm>", ""))));

    [Fact]
    public void Reads_past_a_comment_above_the_model()
    {
        Assert.Equal(Texts.Write(Read(Yaml)), Texts.Write(Read("# By Zoë\n\n" + Yaml)));
        Assert.Equal(Texts.Write(Read(Xml)), Texts.Write(Read(Xml.With("?>", "?><!-- By Zoë -->"))));
    }

    [Theory]
    [InlineData("3")]
    [InlineData("3 1")]
    public void Reads_a_matrix_that_lists_its_sizes(string sizes) =>
        Assert.Equal(["8", "-3", "5"], Read(Xml.With("<rows>3</rows><cols>1</cols>", $"<sizes>{sizes}</sizes>")).Header.Labels);

    [Fact]
    public void Reads_whole_numbers_of_64_bits()
    {
        SvmModel model = Read(Yaml.With("1.5, -1.5", "10000000000, -4294967297"));
        Assert.Equal([-4294967297, 1e10], model.Coefficients.Values);
    }

    [Fact]
    public void Notes_what_else_the_file_holds() =>
        Assert.Collection(
            Read(Yaml + "   author: me\n...\n---\nmeans: [ 1., 2. ]\n").Header.Notes,
            note => Assert.Contains("'author'", note, StringComparison.Ordinal),
            note => Assert.Contains("'means'", note, StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("      1. </_>", "      1,5 </_>", 16, "'1,5', which is not a finite number")]
    [InlineData("<rho> 2.", "<rho> .Nan", 21, "'.Nan'")]
    [InlineData(" 8 -3", " 010 -3", 11, "'010'")]
    [InlineData(" 8 -3", " 4294967304 -3", 11, "4294967304, which is not a whole number of 32 bits")]
    [InlineData("<rho> 2.", "<rho> 9223372036854775808", 21, "'9223372036854775808'")]
    [InlineData("<rows>3</rows><cols>1</cols>", "<sizes>2 2</sizes>", 9, "do not make the 3")]
    [InlineData("<rows>3</rows><cols>1</cols>", "<sizes>-3 -1</sizes>", 9, "at least 1")]
    [InlineData("<rows>3</rows><cols>1</cols>", "<sizes></sizes>", 9, "at least 1")]
    [InlineData(" 8 -3", " 5 -3", 11, "a value twice")]
    [InlineData(" 8 -3", " 8.5 -3", 11, "not a whole number")]
    [InlineData("<dt>i", "<dt>f", 10, "'dt' is i")]
    [InlineData("<rows>3", "<rows>2", 9, "do not make the 3")]
    [InlineData("<_> 1. 0. ", "<_> 1. ", 14, "has 1 values, not the 2 that 'var_count' gives")]
    [InlineData("<_> 1. 0. ", "<_> 1. 1e39 ", 14, "too large")]
    [InlineData("<sv_total>3", "<sv_total>4", 13, "has 3 items, not the 4 that 'sv_total' gives")]
    [InlineData("<sv_total>3", "<sv_total>2000000000", 12, "the limit is")]
    [InlineData("<index> 2 ", "<index> 3 ", 21, "0 to 2")]
    [InlineData("<index> 2 </index>", "", 21, "no 'index'")]
    [InlineData("<rho> 2. </rho>", "", 21, "no 'rho'")]
    [InlineData("<format>3</format>", "<var_count>2</var_count>", 7, "given twice")]
    [InlineData("</kernel>", "</kernal>", 6, "XML is damaged")]
    [InlineData("C_SVC", "&type;", 5, "XML is damaged")]
    [InlineData("?>", "?><!DOCTYPE opencv_storage [<!ENTITY type 'C_SVC'>]>", 0, "DOCTYPE")]
    [InlineData("</opencv_storage>", "<b><svmType>C_SVC</svmType></b></opencv_storage>", 23, "several SVMs")]
    [InlineData("</opencv_storage>", "</opencv_storage><opencv_storage/>", 23, "XML is damaged")]
    public void Refuses_bad_XML_at_its_line(string from, string to, int line, string cause) =>
        AssertRefused(Xml.With(from, to), line, cause);

    [Theory]
    [InlineData("gamma:5", "gamma:-5", 4, "must be positive")]
    [InlineData("[ 1, 3 ]", "[ 1, 4 ]", 15, "outside 0 to 3")]
    [InlineData("var_idx:", "var_ids:", 7, "no 'var_idx'")]
    [InlineData("[ 1, 0 ]", "[ 1, 1 ]", 30, "only once")]
    [InlineData("1.5, -1.5", "1.5, \"-1.5\"", 29, "not a finite number")]
    [InlineData("[ 1., 0. ]", "*first", 24, "alias")]
    [InlineData("[ 1., 0. ]", "!!binary AAAA", 24, "base64")]
    [InlineData("[ 1., 0. ]", "[ 1., 0. }", 24, "YAML is damaged")]
    public void Refuses_bad_YAML_at_its_line(string from, string to, int line, string cause) =>
        AssertRefused(Yaml.With(from, to), line, cause);

    [Fact]
    public void Refuses_deep_nesting()
    {
        AssertRefused("%YAML:1.0\na: " + new string('[', 100_000), 2, "nested");
        AssertRefused("<opencv_storage>" + string.Concat(Enumerable.Repeat("<a>", 100_000)), 1, "nested");
    }

    [Fact]
    public void Never_reads_part_of_a_cut_file()
    {
        foreach (string text in new[] { Xml.TrimEnd(), Yaml.TrimEnd() })
        {
            Assert.All(Enumerable.Range(0, text.Length), length => Assert.Throws<SvmFormatException>(() => Read(text[..length])));
        }
    }

    internal static SvmModel Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    private static SvmModel Read(byte[] bytes)
    {
        using ContentStream content = new(new MemoryStream(bytes), "m");
        return ModelLoader.Read(content, new ReadOptions());
    }

    private static void AssertRefused(string text, int line, string cause)
    {
        SvmFormatException error = Assert.Throws<SvmFormatException>(() => Read(text));
        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
    }
}
