using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Verification;

namespace SaverGen.Cli.Running;

/// <summary>Streams samples through a job on several threads, in row order and in bounded memory.</summary>
internal sealed class BatchRunner<TResult>
    where TResult : struct
{
    // Large enough that handing a batch to the threads costs nothing beside its work.
    private const long BatchBytes = 4 << 20;

    // Fits a core's own cache.
    private const long CachedBatchBytes = 128 << 10;

    // How far reading may run ahead of a slow sample, whose successors wait to be emitted.
    private const long ReadAheadBytes = 64 << 20;

    // With more threads than this, blocks shrink instead of the batch growing.
    private const int MostBlocksInBatch = 64;

    // About the size of a result and of a sample's bookkeeping.
    private const int BytesPerStep = 128;

    // A linear model's rows are so cheap that it can try enough of them to reach both a proof and a counterexample.
    private const int LinearWarmUpRows = 16;

    // How often finished rows and the progress bar are written while a batch is under way.
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);

    // A thread that watches the token stops in far less.
    private static readonly TimeSpan WaitForThreads = TimeSpan.FromMilliseconds(100);

    private readonly IRowJob<TResult> _job;
    private readonly SampleSource _source;
    private readonly Terminal _terminal;
    private readonly int _threads,
        _capacity,
        _mostBatches;
    private readonly Queue<Batch<TResult>> _running = new(),
        _spare = new();
    private readonly bool _runsHere;
    private long _emitted;
    private bool _more = true;

    public BatchRunner(IRowJob<TResult> job, SampleSource source, int threads, Terminal terminal)
    {
        (_job, _source, _threads, _terminal) = (job, source, threads, terminal);

        // A row holds its values and perhaps a box. In a sweep, its counterexamples outweigh both.
        long rowBytes =
            ((long)sizeof(double) * source.ColumnCount * (job.Steps + (source.HasBoxes ? 2 : 0))) + (BytesPerStep * job.Steps);

        // A linear model's sample costs less than moving it to another core, so a lone thread takes a few while they are in its cache.
        _runsHere = threads == 1 && source.IsForLinearModel;
        long rows = (_runsHere ? CachedBatchBytes : BatchBytes) / rowBytes;

        // Blocks are fastest when full, so a batch has the same number of whole ones for each thread.
        long blocks = Schedule.Parts(threads, job.Steps),
            round = job.LargestBlock == 1 ? 1 : job.LargestBlock * Math.Min(blocks, MostBlocksInBatch);
        _capacity = (int)Math.Max(round, rows / round * round);
        _mostBatches = (int)Math.Max(ReadAheadBytes / (_capacity * rowBytes), (threads / _capacity) + 2);
    }

    /// <summary>Whether results also go to a file, and so are still wanted once nobody reads standard output.</summary>
    public bool WritesFile { get; init; }

    private bool CanRead => _more && _running.Count < _mostBatches;

    public RunResult Run()
    {
        Interrupt interrupt = _terminal.Interrupt;
        interrupt.KeepResults();
        var pool = new WorkerPool(_threads, TaskCreationOptions.LongRunning, interrupt.Stopping);
        try
        {
            ReadAndEmit(pool, interrupt.Stopping);
        }
        finally
        {
            Stop(pool, interrupt);
        }

        _terminal.ClearStatus();
        bool isPartial = EmitRest(interrupt.Overdue) || _more;
        return new RunResult(_emitted, pool.Busy, _threads, isPartial, _source.Layout).WithWarnings(_terminal.Warnings, _source.Name);
    }

    // A thread may be in a step that does not watch the token. An interrupted run leaves it behind, and keeps the others' rows.
    private static void Stop(WorkerPool pool, Interrupt interrupt)
    {
        if (!interrupt.Stopping.IsCancellationRequested)
        {
            using Interrupt.Scope step = interrupt.MayBlock();
            pool.Dispose();
            return;
        }

        var stopper = new Thread(pool.Dispose) { IsBackground = true };
        stopper.Start();
        stopper.Join(WaitForThreads);
    }

    private void ReadAndEmit(WorkerPool pool, CancellationToken stopping)
    {
        ProgressBar? progress = _terminal.IsInteractive ? new ProgressBar() : null;
        Func<bool> hasNews = () =>
            (CanRead && pool.NeedsWork) || (_running.TryPeek(out Batch<TResult>? oldest) && pool.HasFinished(oldest));
        while ((_more || _running.Count > 0) && !stopping.IsCancellationRequested)
        {
            if (!WritesFile && _terminal.OutputIsAbandoned())
            {
                throw new OutputAbandonedException();
            }

            if (CanRead && pool.NeedsWork)
            {
                ReadBatch(pool, stopping);
            }

            pool.WaitOnce(hasNews, RefreshInterval);
            EmitFinished(pool);
            if (
                progress?.Draw(_emitted + (_running.Sum(batch => batch.CountWaiting()) / _job.Steps), _source.ExpectedCount)
                is string line
            )
            {
                _terminal.ShowStatus(line);
            }
        }
    }

    private void ReadBatch(WorkerPool pool, CancellationToken interrupt)
    {
        Batch<TResult> batch = _spare.Count > 0 ? _spare.Dequeue() : new(_job, _source, _capacity, _threads);
        try
        {
            // Ctrl+C also stops the program that feeds a pipe, whose input then ends early or inside a row.
            _more = batch.Fill() || interrupt.IsCancellationRequested;
        }
        catch (Exception exception)
            when (exception is SvmFormatException or OperationCanceledException && interrupt.IsCancellationRequested)
        {
            return;
        }

        if (batch.UnitCount > 0)
        {
            if (_emitted == 0 && _running.Count == 0)
            {
                using Interrupt.Scope step = _terminal.Interrupt.MayBlock("no sample had finished, so nothing was written");
                batch.WarmUp(_source.IsForLinearModel ? LinearWarmUpRows : 1, interrupt);
            }

            _running.Enqueue(batch);
            if (_runsHere)
            {
                pool.RunHere(batch);
            }
            else
            {
                pool.Offer(batch);
            }
        }
    }

    private void EmitFinished(WorkerPool pool)
    {
        // Results may share the screen with the progress bar.
        _terminal.ClearStatus();
        while (_running.TryPeek(out Batch<TResult>? oldest))
        {
            bool threadsHaveLeft = pool.HasFinished(oldest);
            _emitted += oldest.Emit(skipUnfinished: false, _terminal.Interrupt.Overdue);
            if (!threadsHaveLeft || !oldest.IsEmitted)
            {
                break;
            }

            _spare.Enqueue(_running.Dequeue());
        }

        _job.Flush();
    }

    // Returns whether any sample that was read is left unfinished.
    private bool EmitRest(CancellationToken overdue)
    {
        bool unfinished = false;
        foreach (Batch<TResult> batch in _running)
        {
            _emitted += unfinished ? 0 : batch.Emit(skipUnfinished: false, overdue);
            unfinished |= !batch.IsEmitted;
            _emitted += _job.AllowsGaps ? batch.Emit(skipUnfinished: true, overdue) : 0;
        }

        return unfinished;
    }
}
