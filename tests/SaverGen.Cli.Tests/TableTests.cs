using System.Text;
using SaverGen.Cli.Data;
using SaverGen.Cli.Input;

namespace SaverGen.Cli.Tests;

public sealed class TableTests : DataTest
{
    private const string Clean = "up,1.5,-2,0.25\ndown,3,4.125,1000\n";

    private static readonly string[] Expected = ["up: 1.5 -2 0.25", "down: 3 4.125 1000"];
    private static readonly string[] Names = ["a", "b", "c"];

    [Theory]
    [InlineData(Clean)]
    [InlineData("up,1.5,-2,0.25\r\ndown,3,4.125,1000")]
    [InlineData("up,1.5,-2,0.25\rdown,3,4.125,1000\r")]
    [InlineData("\n\nup,1.5,-2,0.25\n  \n,,,\ndown,3,4.125,1000\n,,,\n")]
    [InlineData("1.5,-2,0.25,up\n3,4.125,1000,down\n")]
    [InlineData("kind,a,b,c\n" + Clean)]
    [InlineData("# kind,a,b,c\n" + Clean)]
    [InlineData("# a comment\nup,1.5,-2,0.25\n# another\ndown,3,4.125,1000\n")]
    [InlineData("# 2 3\n" + Clean)]
    [InlineData("# 2 3,,,\n" + Clean)]
    [InlineData("\"# 2 3\";;;\nup;1,5;-2;0,25\ndown;3;4,125;1000\n")]
    [InlineData("up\t1.5\t-2\t0.25\ndown\t3\t4.125\t1000\n")]
    [InlineData("up|1.5|-2|0.25\ndown|3|4.125|1000\n")]
    [InlineData("  up   1.5 -2     0.25\ndown 3    4.125 1000  \n")]
    [InlineData("up;1.5;-2;0.25\ndown;3;4.125;1000\n")]
    [InlineData("sep=;\nkind;a;b;c\nup;1,5;-2;0,25\ndown;3;4,125;1000\n")]
    [InlineData("up,\"1,5\",-2,\"0,25\"\ndown,3,\"4,125\",1000\n")]
    [InlineData("\"up\",\"1.5\",\"-2\",\"0.25\"\n\"down\",\"3\",\"4.125\",\"1000\"\n")]
    [InlineData(" up , 1.5 ,\t-2, \"0.25\" \ndown, 3, 4.125, 1000\n")]
    [InlineData("up,1.5,-2,0.25,\ndown,3,4.125,1000,\n")]
    [InlineData("UP,15e-1,\u22122,.25\nDown,+3,4.125,1.0E+03\n")]
    [InlineData("Trial 7,,,\nYear,2024,,\n,,,\nkind,a,b,c\n,cm,cm,kg\n" + Clean)]
    [InlineData("A title\n" + Clean)]
    [InlineData("\f\n" + Clean)]
    [InlineData("kind,RI,Na,Mg\n" + Clean)]
    [InlineData("class,400.5,401,401.5\n" + Clean)]
    [InlineData("\"the\nkind\",a,b,c\n" + Clean)]
    [InlineData(",a,b,c,kind\n0,1.5,-2,0.25,up\n1,3,4.125,1000,down\n")]
    [InlineData("# 12\" pots\nkind,a,b,c,size in \"\nup,1.5,-2,0.25,12\" pot\ndown,3,4.125,1000,9\" pot\n")]
    [InlineData("a,label,b,c\n1.5,up,-2,0.25\n3,down,4.125,1000\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        Assert.Equal(Expected, Read(Line(), text).Lines);
        Assert.Equal(Expected, Read(Line(names: Names), text).Lines);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Unicode_is_recognised(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        string path = Files.Write(
            "data.csv",
            [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("größer,1,2,3\n小,4,5,6\n")]
        );
        Assert.Equal(["größer: 1 2 3", "小: 4 5 6"], Read(Line(["größer", "小"]), new DataSettings(path)).Lines);
    }

    [Theory]
    [InlineData("windows-1252")]
    [InlineData("cp1252")]
    public void A_code_page_must_be_named(string name)
    {
        string model = Line(["größer", "b"]),
            data = Files.Write("data.csv", Encoding.Latin1.GetBytes("b,1,2,3\ngrößer,2,1,3\n"));
        Run("predict", model, data).Refused("data.csv(2)", "--encoding");
        Assert.Equal(["b", "größer"], Json("predict", model, data, "--encoding", name).Each("label"));
    }

    [Theory]
    [InlineData("c,B ,kind,A\n0.25,-2,up,1.5\n1000,4.125,down,3\n")]
    [InlineData("id,c,b,note,kind,a\n7,0.25,-2,\"x, y\",up,1.5\n8,1000,4.125,,down,3\n")]
    [InlineData("Size,Size,Mass,Result\na,b,c,kind\n1.5,-2,0.25,up\n3,4.125,1000,down\n")]
    public void Columns_are_matched_by_name(string text) => Assert.Equal(Expected, Read(Line(names: Names), text).Lines);

    [Theory]
    [InlineData("kind,a,b,d\n" + Clean, "no column is named 'c'")]
    [InlineData("kind,a,b,c,a\nup,1,2,3,4\n", "columns 2 and 5 are both named 'a'")]
    [InlineData("x,a,b,c,y\n7,1,2,3,8\n", "--label NAME")]
    public void Names_that_do_not_settle_the_columns_are_refused(string text, string cause) =>
        Run("predict", Line(names: Names), Data(text)).Refused("data.csv(1)", cause);

    [Fact]
    public void Other_names_altogether_are_matched_by_position_with_a_warning()
    {
        ProcessResult result = Read(Line(names: Names), "kind,x,y,z\n" + Clean);
        Assert.Equal(Expected, result.Lines);
        Assert.Contains("matched by position", result.Error);
    }

    [Theory]
    [InlineData("1.5,2,3.5\n", ": 1.5 2 3.5")]
    [InlineData("1.0,0.5,2,3.5\n", "1: 0.5 2 3.5")]
    [InlineData("0.5,2,3.5,+1\n", "1: 0.5 2 3.5")]
    [InlineData("1,5,6,0\n0,7,8,0\n", "1: 5 6 0")]
    [InlineData("63,5,6,1\n41,7,8,0\n", "1: 63 5 6")]
    public void A_numeric_label_is_found_by_its_values(string text, string first) =>
        Assert.Equal(first, Read(Line(["1", "0"]), text).Lines[0]);

    [Theory]
    [InlineData("1,5,6,0\n0,7,8,1\n", "--label 4", "--label", "4", "0")]
    [InlineData("1,5,6\n0,7,8\n", "a feature seems to be missing", "--label", "none", "")]
    [InlineData("1;1,500;2;3\n", "--decimal comma", "--decimal", "comma", "1")]
    [InlineData("1;1.500;2;3\n", "--decimal point", "--decimal", "point", "1")]
    [InlineData("0,1,2,3\n1,0.5,0.5,0.5\n", "--header yes", "--header", "yes", "1")]
    [InlineData(
        "site,status,a,b\n1,0,0.5,0.5\n2,1,0.5,0.5\n",
        "--label status for features by position from columns 1, 3-4",
        "--label",
        "status",
        "0"
    )]
    [InlineData("17,1,0.5,0.5,0.5\n", "--ignore", "--ignore", "1", "1")]
    [InlineData("Run,7\n1,0.5,0.5,0.5\n0,0.5,0.5,0.5\n", "--skip", "--skip", "1", "1")]
    public void Doubt_names_the_flag_that_settles_it(string text, string advice, string flag, string value, string label)
    {
        string model = Line(["1", "0"]),
            data = Data(text);
        Run("predict", model, data).Refused("data.csv(1)", advice);
        Assert.Equal(label, Json("predict", model, data, flag, value).Each("label")[0]);
    }

    [Theory]
    [InlineData(Clean + "up,1,2\n", "(3)", "3 columns")]
    [InlineData("up,1,2\n" + Clean, "(1)", "3 columns")]
    [InlineData("up\n" + Clean, "(1)", "1 column")]
    [InlineData(Clean + "up,1,2,3,4\n", "(3)", "5 columns")]
    [InlineData("up,NaN,2,3\n" + Clean, "(1)", "'NaN', which is not a finite number")]
    [InlineData("up,x,y,z\n" + Clean, "(1)", "'x', which is not a number")]
    [InlineData(Clean + "\n\r\nup,1,1e999,3\n", "(5)", "column 3 is '1e999'")]
    [InlineData("k,a,b,c\n\"u\r\np\",1,2,3\nup,1,,3\n", "(4)", "column 3 ('b') is empty")]
    [InlineData(Clean + "#N/A\n", "(3)", "'#N/A'")]
    [InlineData(Clean + "up,\"1,234.5\",2,3\n", "(3)", "thousands")]
    [InlineData("up;1,5;2;3\nup;1.5;2;3\n", "(2)", "--decimal")]
    [InlineData(Clean + "\"5,1,2,3\n\"6,1,2,3\n", "(3)", "quote")]
    [InlineData("# 3 3\n" + Clean, "(3)", "states 3 rows, but the file ends after 2")]
    [InlineData("# 1 3\n" + Clean, "(3)", "more follow")]
    [InlineData("# 2 4\nup,1,2,3,4\nup,1,2,3,4\n", "(2)", "4 features and the model 3")]
    [InlineData("# 2 2000000000\n" + Clean, "(1)", "2000000000 features")]
    [InlineData("kind,a,b,c\n", ":", "no samples")]
    [InlineData("", ":", "no samples")]
    [InlineData("[{\"a\": 1}]", ":", "JSON")]
    [InlineData(TinyRbf, ":", "this is a model")]
    public void Bad_input_names_the_file_the_line_and_the_cause(string text, string place, string cause)
    {
        ProcessResult result = Run("verify", Line(), Data(text), "--linf", "0.1", "--format", "json");
        result.Refused("data.csv" + place, cause);
        Assert.Empty(result.Output);
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void No_row_is_lost_and_lines_stay_counted_across_buffers(string end)
    {
        string rows = "title" + end + "k,a,b,c" + end + string.Concat(Enumerable.Range(0, 30_000).Select(row => $"up,{row},2,3{end}"));
        Assert.Equal(Enumerable.Range(0, 30_000).Select(row => $"up: {row} 2 3"), Read(Line(), rows).Lines);
        Run("predict", Line(), Data(rows + "up,1")).Refused("data.csv(30003)");
    }

    [Theory]
    [InlineData(',', "12\" pot", "12\" pot")]
    [InlineData(';', "5'11\"", "5'11\"")]
    [InlineData('\t', "a \"big\" 3\" nail", "a \"big\" 3\" nail")]
    [InlineData(' ', "2\"x4\"\"", "2\"x4\"\"")]
    [InlineData(',', " \"12\"\", or\nso\"", "12\", or\nso")]
    public void A_quote_opens_only_at_the_start_of_a_cell(char separator, string cell, string text)
    {
        // Enough rows for a cell to be cut at every place by the end of a buffer.
        IEnumerable<int> rows = Enumerable.Range(0, 20_000);
        string table = string.Concat(rows.Select(row => string.Join(separator, cell, row, "3\"", 2, 3, "4\"\n")));
        var settings = new DataSettings(Data(table)) { Label = "1", Ignore = ["3", "6"], Separator = separator };
        Assert.Equal(string.Concat(rows.Select(row => $"{text}: {row} 2 3\n")), Read(Line([text, "b"]), settings).Output);
    }

    [Fact]
    public void Skipped_lines_are_reported() =>
        Assert.Contains("skipped line 1 above the data, starting with 'A title'", Read(Line(), "A title\n" + Clean).Error);

    [Fact]
    public void Labels_that_the_model_lacks_are_kept_and_warned_about()
    {
        ProcessResult result = Read(Line(), Clean + "left,1,2,3\n#2,1,2,3\n");
        Assert.Equal([.. Expected, "left: 1 2 3", "#2: 1 2 3"], result.Lines);
        Assert.Contains("data.csv(3): the label 'left' is not one of the model's ('up', 'down')", result.Error);
        Assert.Contains("2 samples in all", result.Error);
    }

    [Fact]
    public void Forgotten_scaling_is_warned_about()
    {
        Assert.Contains(
            "far outside the support vectors' range",
            Run("predict", Sample("iris-rbf.model"), Data("0,5.1,3.5,1.4,0.2\n")).Succeeded().Error
        );
        Assert.Empty(Run("predict", Sample("iris-rbf.model"), Sample("iris.csv")).Succeeded().Error);
        Assert.Empty(Run("predict", Sample("iris-pipeline.svm"), Sample("iris-raw.csv")).Succeeded().Error);
        Assert.Empty(Run("predict", Sample("digits-rbf.model"), Sample("digits-test.csv")).Succeeded().Error);
    }

    [Fact]
    public void Numbers_are_the_nearest_doubles()
    {
        var random = new Random(1);
        for (int i = 0; i < 200_000; i++)
        {
            string digits = random.GetString("0123456789", random.Next(1, 20));
            string text = (i % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), i % 5 == 0 ? "" : ".");
            Assert.True(Numbers.TryParse(text, out double value));
            Assert.Equal(
                BitConverter.DoubleToInt64Bits(double.Parse(text, System.Globalization.CultureInfo.InvariantCulture)),
                BitConverter.DoubleToInt64Bits(value)
            );
        }

        Assert.All(["", "-", ".", "-.", "1.2.3", "--1", "1-", "0x10", "1 2", "1,2", "Infinity"], text =>
            Assert.False(Numbers.TryParse(text, out _))
        );
    }

    [Fact]
    public void A_model_with_a_scaler_asks_for_raw_units() =>
        Assert.Contains(
            "must be in raw units",
            Run("predict", Repository.PathOf("samples/models/iris-pipeline.svm"), Data("setosa,500,300,100,20\n")).Error
        );
}
