namespace SaverGen.Cli.Hosting;

/// <summary>The program that read standard output has gone, as <c>head</c> does, so the rest of the work is for nobody.</summary>
internal sealed class OutputAbandonedException : Exception;
