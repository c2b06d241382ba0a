using SaverGen.Converter;
using SaverGen.Models;

// build/SaverGen.Conversion.targets runs this. The model's path comes in a file, so that no shell has to quote it.
if (args is not [string request, string output])
{
    Console.Error.WriteLine("Usage: SaverGen.Converter REQUEST OUTPUT, where the first line of REQUEST is a model's path.");
    return 2;
}

GzipContent.HaveFrameworkNoticeTruncation();
string model = File.ReadLines(request).First();
try
{
    Conversion.Run(model, output);
    return 0;
}
catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
{
    // This fault is not in the model's content, so nothing is kept and the next build tries again.
    Console.Error.WriteLine($"{model} : error SVM004: The model file cannot be converted: {exception.Message}");
    return 1;
}
