using SaverGen.Formats;
using SaverGen.Generator.Pipeline;
using SaverGen.Models;

namespace SaverGen.Converter;

/// <summary>
/// Turns any model file into text for the generator. A bad model becomes a header with the cause, so that the generator
/// reports it as it does a bad text model: in the editor too, and on every build until it is mended.
/// </summary>
internal static class Conversion
{
    // The compiler holds a file in memory, and a model whose tables it can take is far shorter than this.
    private const long MostCharacters = 1 << 30;

    public static void Run(string modelPath, string outputPath)
    {
        // An editor's build and the user's may run at once, and either may be stopped, so the output appears only whole.
        string draft = $"{outputPath}.{Environment.ProcessId}.tmp";
        try
        {
            try
            {
                using StreamWriter text = File.CreateText(draft);
                text.Write(new ConversionHeader(modelPath).ToLine());
                WriteModel(modelPath, text);
            }
            catch (SvmFormatException refusal)
            {
                File.WriteAllText(draft, new ConversionHeader(modelPath, refusal).ToLine());
            }

            File.Move(draft, outputPath, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static void WriteModel(string path, TextWriter text)
    {
        using ContentStream content = ContentStream.Open(path);
        if (LibraryFormats.Of(content) == LibraryFormat.None)
        {
            Unpack(content, text);
        }
        else
        {
            ModelFile.Write(ModelLoader.Read(content, new ReadOptions()), text);
        }
    }

    /// <summary>A text model is left for the generator to read, with the user's metadata and with its own line numbers.</summary>
    private static void Unpack(ContentStream content, TextWriter text)
    {
        using TextReader reader = ModelEncoding.Decode(content);
        char[] buffer = new char[1 << 14];
        long total = 0;
        while (reader.Read(buffer) is > 0 and int count)
        {
            total += count;
            if (total > MostCharacters)
            {
                const string Cause = "Its text is longer than the compiler can take. Read it at run time with SvmVerifier.Load.";
                throw new SvmFormatException(content.Name, 0, Cause, Fault.TooLarge);
            }

            // The compiler would refuse the converted file for a zero, and name that file instead of the user's.
            if (buffer.AsSpan(0, count).Contains('\0'))
            {
                throw new SvmFormatException(content.Name, 0, WordReader.BinaryCause, Fault.Binary);
            }

            text.Write(buffer, 0, count);
        }
    }
}
