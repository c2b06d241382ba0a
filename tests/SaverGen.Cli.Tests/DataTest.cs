using System.Globalization;
using System.IO.Compression;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Tool.Loading;

namespace SaverGen.Cli.Tests;

/// <summary>Shows the very values that a file is read as, which labels alone would not.</summary>
public abstract class DataTest : CommandTest
{
    protected static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    protected static byte[] Zip(byte[] content, params string[] names)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (string name in names)
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(content);
            }
        }

        return packed.ToArray();
    }

    /// <summary>A line for each sample: its label, a colon, and its values.</summary>
    private protected ProcessResult Read(string model, DataSettings settings) =>
        Capture(terminal =>
        {
            using var source = new SampleSource(
                settings,
                new ModelSource(SvmLoader.Read(model), model),
                terminal
            );
            using StreamWriter output = Terminal.WriterOn(terminal.Output);
            for (var sample = new Sample(source.ColumnCount); source.Read(sample);)
            {
                output.WriteLine(
                    $"{sample.Label}: {string.Join(' ', sample.Values.Select(value => value.ToString(CultureInfo.InvariantCulture)))}"
                );
            }

            return 0;
        });

    private protected ProcessResult Read(string model, string text) => Read(model, new DataSettings(Data(text)));
}
