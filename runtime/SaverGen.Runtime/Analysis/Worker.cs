using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Refinement;
using SaverGen.Regions;
using SaverGen.Voting;

namespace SaverGen.Analysis;

/// <summary>One thread's path from a sample to a verdict, the same for every engine. It owns all the scratch memory.</summary>
internal sealed class Worker
{
    private readonly Engine _engine;
    private readonly Verdicts _verdicts;
    private readonly ModelHeader _header;
    private readonly Evaluator _evaluator;
    private readonly Judge _judge;
    private readonly AbstractVote _vote;
    private readonly LinearCorners? _corners;
    private readonly Tally _tally;
    private readonly Box _box;
    private readonly Ends _inner;
    private readonly double[] _candidate;
    private Case? _case;
    private IRefiner? _refiner;

    public Worker(Engine engine, Verdicts verdicts)
    {
        _engine = engine;
        _verdicts = verdicts;
        _header = engine.Model.Header;
        _evaluator = engine.CreateEvaluator();
        _judge = new Judge(engine.Model, _evaluator);
        _vote = new AbstractVote(_header, _evaluator);
        _corners = engine.Model.Linear is null ? null : new LinearCorners(engine.Model);
        _tally = new Tally(_header);
        _box = new Box(_header.FeatureCount);
        _inner = new Ends(_header.FeatureCount);
        _candidate = new double[_header.FeatureCount];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vote Classify(ReadOnlySpan<double> sample, in Perturbation perturbation = default)
    {
        Samples.Require(sample, _header.FeatureCount, perturbation);
        return _evaluator.Classify(_judge.Scale(sample));
    }

    public int[] Winners(ReadOnlySpan<double> sample)
    {
        Vote vote = Classify(sample);
        int[] votes = _evaluator.Votes;
        return vote.IsDraw ? [.. Enumerable.Range(0, votes.Length).Where(label => votes[label] == votes[vote.Label])] : [vote.Label];
    }

    public double[] Scores(ReadOnlySpan<double> sample)
    {
        Samples.Require(sample, _header.FeatureCount);
        double[] scores = new double[_header.ScoreCount];
        _evaluator.Scores(_judge.Scale(sample), scores);
        return scores;
    }

    public Interval[] ScoreBounds(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        Samples.Require(sample, _header.FeatureCount, perturbation);
        SetBox(sample, perturbation, method, signsOnly: false);
        return [.. Enumerable.Range(0, _header.ScoreCount).Select(score => _evaluator.Bound(new Margin(score)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Verify(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        Method method,
        VerifyOptions options,
        CancellationToken cancellation
    )
    {
        Vote vote = Classify(sample, perturbation);
        SetBox(sample, perturbation, method, signsOnly: true);
        _tally.Clear();
        if (_vote.Proves(vote.Label, _tally) && !vote.IsDraw)
        {
            return _verdicts.Robust(vote.Label, method);
        }

        _inner.SetInner(sample, perturbation);

        // Predict's own draw rules out a proof, whichever side of a near tie the exact function falls.
        if (vote.IsDraw && _inner.Contains(sample))
        {
            return _verdicts.Refuted(vote, Stage.Draw, _tally, sample.ToArray());
        }

        if (FindsPlainCounterexample(sample, vote.Label))
        {
            return _verdicts.Refuted(vote, Stage.Attack, _tally, options.CountsOnly ? [] : [.. _candidate]);
        }

        return method == Method.Refined && options.Budget > 0
            ? Refine(sample, perturbation, vote, options.Budget, cancellation)
            : _verdicts.Unknown(vote, _tally);
    }

    /// <summary>Sets up the refinement of a region. Its memory is taken on first use, since many callers never need it.</summary>
    public (Case Case, IRefiner Refiner) Open(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        int label,
        long budget,
        CancellationToken cancellation
    )
    {
        PreparedModel model = _engine.Model;
        _case ??= new Case(_header, _judge, _inner);
        _refiner ??= _engine is IHasTables kernel
            ? new KernelRefiner(model, kernel.Tables, _evaluator, _case)
            : new LinearRefiner(model.Linear!, _case);
        _inner.SetInner(sample, perturbation);
        _case.Start(label, sample, perturbation, budget, cancellation);
        return (_case, _refiner);
    }

    private Verdict Refine(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        Vote vote,
        long budget,
        CancellationToken cancellation
    )
    {
        (Case open, IRefiner refiner) = Open(sample, perturbation, vote.Label, budget, cancellation);
        Stage stage = refiner.Refine(_tally, _vote.Rivals.ToArray());
        return open.Counterexample is { } point ? _verdicts.Refuted(vote, stage, _tally, point)
            : stage is not (Stage.None or Stage.Attack) && !vote.IsDraw ? _verdicts.Robust(vote.Label, stage)
            : _verdicts.Unknown(vote, _tally);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetBox(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method, bool signsOnly)
    {
        if ((uint)method > (uint)Method.Refined)
        {
            throw new ArgumentOutOfRangeException(nameof(method), method, "There is no such method.");
        }

        _box.Enclose(sample, perturbation, _header.Map);
        _evaluator.SetBox(_box, method, signsOnly);
    }

    /// <summary>Tries the points that take no search: a linear model's corners, and the nearest point of a box that lies apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindsPlainCounterexample(ReadOnlySpan<double> sample, int label)
    {
        foreach (int rival in _vote.Rivals)
        {
            if (_corners is not null && rival != label && _tally.Result(label, rival) <= 0)
            {
                _corners.Find(new Pairing(_header).MarginOf(label, rival), sample, _inner, _candidate);
                if (_judge.Refutes(_candidate, label, _inner))
                {
                    return true;
                }
            }
        }

        if (_inner.Contains(sample))
        {
            return false;
        }

        for (int j = 0; j < sample.Length; j++)
        {
            _candidate[j] = Math.Clamp(sample[j], _inner.Low[j], _inner.High[j]);
        }

        return _judge.Refutes(_candidate, label, _inner);
    }
}
