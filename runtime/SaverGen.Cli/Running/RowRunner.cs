using System.Diagnostics;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Running;

/// <summary>Feeds a data file to a job's stream and emits the results, with a progress bar, until the end or Ctrl+C.</summary>
/// <param name="job">What to do with each sample.</param>
/// <param name="source">The samples.</param>
/// <param name="terminal">The screen and the signals.</param>
/// <param name="writesFile">Whether results also go to a file, and so are still wanted once nobody reads standard output.</param>
internal sealed class RowRunner<TResult>(IRowJob<TResult> job, SampleSource source, Terminal terminal, bool writesFile)
    : IProgress<long>
{
    // A linear model's rows are so cheap that it can try enough of them to reach both a proof and a counterexample.
    private const int LinearWarmUpRows = 16;

    private readonly int _steps = job.Steps;
    private readonly ProgressBar? _bar = terminal.IsInteractive ? new() : null;

    // Samples that have been emitted, and can be filled again.
    private readonly Stack<Sample> _spare = new();
    private long _emitted;

    public RunResult Run(int threads)
    {
        terminal.Interrupt.KeepResults();
        CancellationToken stopping = terminal.Interrupt.Stopping;
        StreamOptions options = new() { Threads = threads, Progress = this, KeepsFinishedRows = true, Clock = new Stopwatch() };
        bool isWhole;
        try
        {
            isWhole = EmitAll(job.Start(ReadAll(stopping), options, stopping));
        }
        catch (SampleException fault)
        {
            throw source.Fault(((SampleStep)fault.Row!).Sample, fault.InnerException!.Message);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            isWhole = false;
        }

        terminal.ClearStatus();
        job.WarnAtEnd(terminal);

        // Results are passed on to other people, so they name the data's file without its folder.
        string fileName = Path.GetFileName(source.Name);
        return new RunResult(_emitted, options.Clock.Elapsed, threads, IsPartial: !isWhole, source.Layout)
        {
            Warnings = [.. terminal.Warnings.Select(text => text.Replace(source.Name, fileName, StringComparison.Ordinal))],
        };
    }

    public void Report(long value)
    {
        job.Flush();
        if (!writesFile && terminal.OutputIsAbandoned())
        {
            throw new OutputAbandonedException();
        }

        if (_bar?.Draw(value / _steps, source.ExpectedCount) is string line)
        {
            terminal.ShowStatus(line);
        }
    }

    private IEnumerable<SampleStep> ReadAll(CancellationToken stopping)
    {
        for (int cold = source.IsForLinearModel ? LinearWarmUpRows : 1; Read(stopping) is Sample sample;)
        {
            if (cold > 0)
            {
                cold--;
                WarmUp(sample, stopping);
            }

            for (int step = 0; step < _steps; step++)
            {
                yield return new(sample, step);
            }
        }
    }

    private Sample? Read(CancellationToken stopping)
    {
        Sample sample = _spare.TryPop(out Sample? spare) ? spare : new(source.ColumnCount);
        try
        {
            if (source.Read(sample))
            {
                return sample;
            }
        }
        catch (SvmFormatException) when (stopping.IsCancellationRequested)
        {
            // Ctrl+C also stops the program that feeds a pipe, whose input then ends early or inside a row.
        }

        stopping.ThrowIfCancellationRequested();
        return null;
    }

    private void WarmUp(Sample sample, CancellationToken stopping)
    {
        using Interrupt.Scope step = terminal.Interrupt.MayBlock("no sample had finished, so nothing was written");
        try
        {
            job.WarmUp(sample, stopping);
        }
        catch (ArgumentException fault)
        {
            throw source.Fault(sample, fault.Message);
        }
    }

    /// <summary>Emits each sample that has all its steps. Returns false if it stops early, as it may after an interrupt.</summary>
    private bool EmitAll(IEnumerable<RowResult<SampleStep, TResult>> stream)
    {
        CancellationToken overdue = terminal.Interrupt.Overdue;
        var results = new RowResult<SampleStep, TResult>[_steps];
        (long next, int held) = (0, 0);
        foreach (RowResult<SampleStep, TResult> result in stream)
        {
            bool followsGap = result.Index != next;
            if (overdue.IsCancellationRequested || (followsGap && !job.AllowsGaps))
            {
                return false;
            }

            (next, held) = (result.Index + 1, followsGap ? 0 : held);
            if (result.Row.Step == held)
            {
                results[held++] = result;
            }

            if (held == _steps)
            {
                // Results may share the screen with the progress bar.
                terminal.ClearStatus();
                job.Emit(result.Row.Sample, results);
                _spare.Push(result.Row.Sample);
                (_emitted, held) = (_emitted + 1, 0);
            }
        }

        return true;
    }
}
