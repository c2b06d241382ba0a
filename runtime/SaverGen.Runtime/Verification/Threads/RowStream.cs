using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Verification;

/// <summary>
/// One pass of a job over a sequence, on several threads, in order and in bounded memory. The enumerating thread reads the rows in
/// batches and yields their results, while a pool computes them.
/// </summary>
internal sealed class RowStream<TRow, TResult>
{
    // Large enough that handing a batch to the threads costs nothing beside its work.
    private const long BatchBytes = 4 << 20;

    // Fits a core's own cache.
    private const long CachedBatchBytes = 128 << 10;

    // How far reading may run ahead of a slow row, whose successors wait to be yielded.
    private const long ReadAheadBytes = 64 << 20;

    // With more threads than this, blocks shrink instead of the batch growing.
    private const int MostBlocksInBatch = 64;

    // About the size of a result and of a row's bookkeeping.
    private const int OverheadBytes = 128;

    // How often finished rows are yielded, and progress is reported, while a batch is under way.
    private const int RefreshMilliseconds = 100;

    private readonly RowJob<TRow, TResult> _job;
    private readonly StreamOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly int _threads,
        _capacity,
        _mostBatches;
    private readonly bool _runsHere;
    private readonly Queue<Part> _running = new(),
        _spare = new();
    private long _read;
    private bool _more = true;

    private RowStream(RowJob<TRow, TResult> job, ModelHeader model, StreamOptions options, CancellationToken cancellation)
    {
        (_job, _options, _cancellation, _threads) = (job, options, cancellation, options.Threads ?? Environment.ProcessorCount);

        // A linear model's sample costs less than moving it to another core, so a lone thread takes a few while they are in its cache.
        _runsHere = _threads == 1 && model.Kernel.Kind == KernelKind.Linear;
        long rowBytes = ((long)sizeof(double) * model.ColumnCount) + OverheadBytes,
            rows = (_runsHere ? CachedBatchBytes : BatchBytes) / rowBytes;

        // Blocks are fastest when full, so a batch has the same number of whole ones for each thread.
        long round = job.LargestBlock == 1 ? 1 : job.LargestBlock * Math.Min(_threads, MostBlocksInBatch);
        _capacity = (int)Math.Max(round, rows / round * round);
        _mostBatches = (int)Math.Max(ReadAheadBytes / (_capacity * rowBytes), (_threads / _capacity) + 2L);
    }

    private bool CanRead => _more && _running.Count < _mostBatches;

    /// <summary>Each enumeration is a pass of its own.</summary>
    public static IEnumerable<RowResult<TRow, TResult>> Run(
        RowJob<TRow, TResult> job,
        IEnumerable<TRow> rows,
        ModelHeader model,
        StreamOptions options,
        CancellationToken cancellation
    )
    {
        RowStream<TRow, TResult> stream = new(job, model, options, cancellation);
        using (IEnumerator<TRow> source = rows.GetEnumerator())
        using (WorkerPool pool = new(stream._threads, TaskCreationOptions.LongRunning, cancellation) { Clock = options.Clock })
        {
            while (stream.Advance(source, pool))
            {
                while (stream.TryTakeNext(pool, out RowResult<TRow, TResult> result))
                {
                    yield return result;
                }
            }
        }

        // Rows are left only after cancellation.
        bool isWhole = !stream._more;
        foreach (Part part in stream._running)
        {
            for (int row = part.Taken; row < part.Rows.Count; row++)
            {
                if (options.KeepsFinishedRows && part.Batch.IsFinished(row))
                {
                    yield return part.ResultOf(row);
                }
                else
                {
                    isWhole = false;
                }
            }
        }

        if (!isWhole)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    /// <summary>Reads a batch if the threads need one, and waits a moment for news. False at the end, or once cancelled.</summary>
    private bool Advance(IEnumerator<TRow> source, WorkerPool pool)
    {
        if ((!_more && _running.Count == 0) || _cancellation.IsCancellationRequested)
        {
            return false;
        }

        _options.Progress?.Report(CountFinished());
        if (CanRead && pool.NeedsWork)
        {
            Read(source, pool);
        }

        pool.WaitOnce(
            () => (CanRead && pool.NeedsWork) || !_running.TryPeek(out Part? oldest) || pool.HasFinished(oldest.Batch),
            TimeSpan.FromMilliseconds(RefreshMilliseconds)
        );
        return true;
    }

    private long CountFinished()
    {
        long finished = _read;
        foreach (Part part in _running)
        {
            finished -= part.Rows.Count - part.Taken - part.Batch.CountFinished(from: part.Taken);
        }

        return finished;
    }

    private void Read(IEnumerator<TRow> source, WorkerPool pool)
    {
        Part part = _spare.Count > 0 ? _spare.Dequeue() : new(_job, _options.TimesRows);
        part.Rows.Clear();
        try
        {
            while (part.Rows.Count < _capacity && !_cancellation.IsCancellationRequested && (_more = source.MoveNext()))
            {
                part.Rows.Add(source.Current);
            }
        }
        catch (OperationCanceledException) when (_cancellation.IsCancellationRequested)
        {
            // The source watches the same token. The earlier batches may still have rows to keep.
            return;
        }

        if (part.Rows.Count == 0 || _cancellation.IsCancellationRequested)
        {
            _more |= part.Rows.Count > 0;
            return;
        }

        (part.First, part.Taken) = (_read, 0);
        part.Batch.Begin(part.Rows, _threads);
        if (_read == 0)
        {
            part.Batch.PrepareBlocks();
        }

        _read += part.Rows.Count;
        _running.Enqueue(part);
        if (_runsHere)
        {
            pool.RunHere(part.Batch);
        }
        else
        {
            pool.Offer(part.Batch);
        }
    }

    /// <summary>Takes the next row in order, if it has finished.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryTakeNext(WorkerPool pool, out RowResult<TRow, TResult> result)
    {
        result = default;
        while (!_cancellation.IsCancellationRequested && _running.TryPeek(out Part? oldest))
        {
            if (oldest.Taken < oldest.Rows.Count && oldest.Batch.IsFinished(oldest.Taken))
            {
                result = oldest.ResultOf(oldest.Taken++);
                return true;
            }

            if (oldest.Taken < oldest.Rows.Count || !pool.HasFinished(oldest.Batch))
            {
                break;
            }

            _spare.Enqueue(_running.Dequeue());
        }

        return false;
    }

    /// <summary>A batch, and its place in the stream.</summary>
    private sealed class Part
    {
        public Part(RowJob<TRow, TResult> job, bool timesRows) =>
            Batch = new(job, (row, fault) => new SampleException(First + row, Rows[row], fault)) { TimesRows = timesRows };

        public Batch<TRow, TResult> Batch { get; }

        public List<TRow> Rows { get; } = [];

        /// <summary>The position of its first row in the stream.</summary>
        public long First { get; set; }

        /// <summary>How many of its rows have been yielded.</summary>
        public int Taken { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public RowResult<TRow, TResult> ResultOf(int row) => new(First + row, Rows[row], Batch.Results[row], Batch.SecondsOf(row));
    }
}
