using SaverGen.Compiled;
using SaverGen.Engines.Blocks;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>An engine that has tables of support vectors, which the refined method reads too.</summary>
internal interface IHasTables
{
    /// <summary>The double-precision table, and a single-precision one if the model suits it.</summary>
    (RowTable Exact, RowTable? Quick) Tables { get; }
}

/// <summary>
/// Vector loops over support vectors. A large model is tried in single precision first, with that precision's own
/// bounds, and a margin that comes too close to zero for them is done again in double.
/// </summary>
internal sealed class KernelEngine<TKernel, TShape>(string name, PreparedModel model, TShape shape) : Engine(name, model), IHasTables
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
{
    // A block bounds boxes alone, so behind a projection it would prove less than a lone sample does.
    private readonly bool _suitsBlocks = !Zonotope.Suits(model.Header);

    // Filling the tables is most of loading, and a caller can read the model's columns and labels meanwhile.
    private readonly Lazy<(RowTable, RowTable?)> _tables = new(() => TablePlanner.Plan(model, shape));

    public (RowTable Exact, RowTable? Quick) Tables => _tables.Value;

    public override BlockPlan? BlockPlan =>
        !_suitsBlocks ? null : field ??= KernelBlockPlan<TKernel, TShape>.For(Model, shape, Tables.Quick);

    public override Evaluator CreateEvaluator() => new Loops(Model, shape, Tables.Exact, Tables.Quick);

    private sealed class Loops(PreparedModel model, TShape shape, RowTable exact, RowTable? quick) : Evaluator(model.Header)
    {
        private readonly KernelScorer<TKernel, TShape> _exactScores = new(model, shape, exact);
        private readonly KernelBounder<TKernel, TShape> _exactBounds = new(model, shape, exact);
        private readonly KernelScorer<TKernel, TShape>? _quickScores = quick is null ? null : new(model, shape, quick);
        private readonly KernelBounder<TKernel, TShape>? _quickBounds = quick is null ? null : new(model, shape, quick);
        private Box? _box;
        private Method _method;
        private bool _signsOnly;
        private bool _exactHasBox;

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            _exactScores.ComputeAll(point);
            for (int score = 0; score < scores.Length; score++)
            {
                scores[score] = _exactScores.Score(score);
            }
        }

        public override Vote Classify(ReadOnlySpan<double> point)
        {
            if (_quickScores is null)
            {
                _exactScores.ComputeAll(point);
            }
            else
            {
                _quickScores.EncloseAll(point);
            }

            return Hold(new Duels(this), point);
        }

        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            (_box, _method, _signsOnly, _exactHasBox) = (box, method, signsOnly, false);
            if (signsOnly)
            {
                _quickBounds?.SetBox(box, method, signsOnly);
            }
        }

        public override Interval Bound(Margin margin)
        {
            if (_signsOnly && _quickBounds is not null)
            {
                Interval rough = _quickBounds.Bound(margin, out bool isClose);
                if (!isClose)
                {
                    return rough;
                }
            }

            if (!_exactHasBox)
            {
                _exactBounds.SetBox(_box!, _method, _signsOnly);
                _exactHasBox = true;
            }

            return _exactBounds.Bound(margin, out _);
        }

        private bool FirstWins(int first, int second, ReadOnlySpan<double> point)
        {
            Pairing pairing = Pairing.Of(shape);
            Margin margin = pairing.MarginOf(first, second);
            if (_quickScores is not null)
            {
                Interval rough = _quickScores.Bound(margin);
                if (rough.ExcludesZero)
                {
                    return rough.Lower > 0;
                }

                _exactScores.Compute(point, margin);
            }

            return pairing.FirstWins(_exactScores.Score(margin.Plus) - (margin.Minus < 0 ? 0 : _exactScores.Score(margin.Minus)));
        }

        private readonly struct Duels(Loops loops) : IDuels
        {
            public bool FirstWins(int first, int second, ReadOnlySpan<double> point) => loops.FirstWins(first, second, point);
        }
    }
}
