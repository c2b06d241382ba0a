namespace SaverGen.Formats.Tests;

/// <summary>Runs the reference material's checkers on the tool. Each holds inputs that a release got wrong.</summary>
public class ReferenceCheckTests
{
    [SkippableFact]
    public void Every_known_fault_stays_mended()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs Linux: the cases are shell commands.");
        Python.OnPath("argparse").Run(Repository.Reference("reference/check_faults.py"), BuiltTool.Path).Succeeded();
    }

    [SkippableFact]
    public void The_exporter_agrees_with_the_current_scikit_learn() =>
        Python.Current.Run(Repository.Reference("reference/check_exporter.py"), BuiltTool.Path).Succeeded();
}
