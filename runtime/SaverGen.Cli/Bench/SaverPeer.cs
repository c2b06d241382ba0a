using System.ComponentModel;
using System.Diagnostics;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Bench;

/// <summary>Runs a SAVer executable on the first samples. Its own clock is used, which leaves out reading the model.</summary>
internal sealed record SaverPeer(string Executable, string Model, string Method, double Radius, int MostRows)
{
    /// <summary>SAVer's milliseconds a sample, and what it predicted for each.</summary>
    public (double Milliseconds, string[] Labels) Run(Sample[] samples, Interrupt interrupt)
    {
        string data = Path.GetTempFileName();
        using Interrupt.Scope cleanUp = interrupt.OnAbort(() => File.Delete(data));
        try
        {
            Sample[] rows = samples[..Math.Min(MostRows, samples.Length)];
            File.WriteAllLines(
                data,
                [
                    $"# {rows.Length} {rows[0].Values.Length}",
                    .. rows.Select(row => "0," + string.Join(',', row.Values.Select(Show.Number))),
                ]
            );
            string[][] table =
            [
                .. Execute(data, interrupt)
                    .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                    .Select(line => line.Split('\t', StringSplitOptions.TrimEntries)),
            ];
            return
                table is [_, .. var results, _, ["[SUMMARY]", _, _, string time, ..]]
                && results.Length == rows.Length
                && Array.TrueForAll(results, result => result.Length >= 7)
                && Numbers.TryParse(time, out double milliseconds)
                ? (milliseconds, Array.ConvertAll(results, result => result[^2]))
                : throw new UsageException($"--saver: {Executable} did not print SAVer's table");
        }
        finally
        {
            File.Delete(data);
        }
    }

    private string Execute(string data, Interrupt interrupt)
    {
        var start = new ProcessStartInfo(Path.GetFullPath(Executable), [Model, data, Method, "l_inf", Show.Number(Radius)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using Process process = Process.Start(start)!;
            using Interrupt.Scope cleanUp = interrupt.OnAbort(process.Kill);
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new UsageException($"--saver: {Executable} ended with exit code {process.ExitCode}. {error.Result}".TrimEnd());
        }
        catch (Win32Exception exception)
        {
            throw new UsageException($"--saver: {Executable} cannot be run: {new Win32Exception(exception.NativeErrorCode).Message}");
        }
    }
}
