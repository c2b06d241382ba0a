using System.Globalization;
using System.IO.Compression;

namespace SaverGen.Tests.Behaviour;

/// <summary>The paper's models, against tables of what SAVer and an independent experiment decide of 100 images.</summary>
[Trait("Size", "Large")]
public class PublishedModelTests
{
    [SkippableTheory]
    [InlineData("mnist", "linear-60k")]
    [InlineData("mnist", "poly2-60k")]
    [InlineData("mnist", "poly3-60k")]
    [InlineData("mnist", "poly9-60k")]
    [InlineData("mnist", "rbf-16k")]
    [InlineData("fashion-mnist", "linear-8k")]
    [InlineData("fashion-mnist", "poly3-8k")]
    [InlineData("fashion-mnist", "rbf-4k")]
    public void Each_method_decides_at_least_what_is_expected_and_contradicts_nothing(string domain, string name)
    {
        SvmVerifier verifier = SvmVerifier.Load(Repository.Reference($"saver-data/{domain}/{name}.dat.zip"));
        using ZipArchive archive = ZipFile.OpenRead(Repository.Reference($"saver-data/{domain}/toy-set-normalized.csv.zip"));
        using StreamReader text = new(archive.Entries[0].Open());
        double[][] images =
        [
            .. text.ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => line.Split(',').Skip(1).Select(Number).ToArray()),
        ];
        string[] tables = Directory.GetFiles(Repository.Reference("expected"), $"{domain}_{name}_*.tsv");
        Assert.NotEmpty(tables);
        foreach (string table in tables)
        {
            string[] kind = Path.GetFileNameWithoutExtension(table).Split('_')[^1].Split('-');
            Perturbation region =
                kind[0] == "linf" ? Perturbation.LInf(Number(kind[1])).Clip(0, 1) : Perturbation.Frame((int)Number(kind[1]), 28, 28);
            (string[] Predicted, string DecidedBy, string SaverInterval)[] rows =
            [
                .. File.ReadLines(table)
                    .Skip(1)
                    .Select(line => line.Split('\t'))
                    .Select(cells => (cells[2].Split(','), cells[3], cells[4])),
            ];
            foreach (Method method in Enum.GetValues<Method>())
            {
                Assert.All(verifier.VerifyAll(images, region, new VerifyOptions { Method = method }), (verdict, k) =>
                {
                    bool mustProve = method == Method.Interval ? rows[k].SaverInterval == "robust" : rows[k].DecidedBy == "raf";
                    Assert.Contains(verdict.Label, rows[k].Predicted);
                    Assert.NotEqual(
                        rows[k].DecidedBy switch
                        {
                            "refuted" => Outcome.Robust,
                            "open" => (Outcome?)null,
                            _ => Outcome.Refuted,
                        },
                        verdict.Outcome
                    );
                    Assert.True(verdict.Outcome == Outcome.Robust || !mustProve, $"{table}, {method}");
                    Assert.True(verdict.Outcome != Outcome.Unknown || method != Method.Refined || rows[k].DecidedBy == "open", table);
                });
            }
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
