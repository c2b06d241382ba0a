using SaverGen.Numerics;
using SaverGen.Proofs;

namespace SaverGen.Search;

/// <summary>
/// Finds the point of a region where the least of a few margins, each less its own clearance, is greatest. The columns
/// are the variables and then a surplus for each margin. Row 0 gives the objective in terms of the columns that are at a
/// bound, and each other row gives one basic column.
/// </summary>
internal sealed class DualSimplex<T>
    where T : struct, IField<T>
{
    // Rounding or degeneracy could make the method cycle.
    private const int MostStepsPerRow = 50;

    // Besides two operations on each entry, a step sorts the columns at about this cost for each.
    private const int SortingPerColumn = 8;

    private readonly int _features;
    private readonly T[][] _rows;
    private readonly int[] _basic;
    private readonly T[] _low;
    private readonly T[] _high;
    private readonly T[] _values;
    private readonly bool[] _isHigh;

    public DualSimplex(LinearSystem system, T[] clearances)
    {
        IReadOnlyList<Demand> demands = system.Demands;
        _features = system.VariableCount;
        int columns = _features + demands.Count;
        (_low, _high, _values, _isHigh) = (new T[columns], new T[columns], new T[columns], new bool[columns]);
        _rows = [.. demands.Select(_ => new T[columns])];
        _basic = [.. Enumerable.Range(_features, demands.Count)];
        T[] margins = [.. clearances.Select((clearance, k) => system.Bias<T>(k) - clearance)];
        T[][] weights = [.. Enumerable.Range(0, demands.Count).Select(system.Weights<T>)];
        for (int j = 0; j < _features; j++)
        {
            (_low[j], _high[j]) = system.Range<T>(j);
            _isHigh[j] = weights[0][j].Sign > 0;
            _values[j] = _isHigh[j] ? _high[j] : _low[j];
            for (int k = 0; k < demands.Count; k++)
            {
                T weight = weights[k][j];
                margins[k] += weight * _values[j];
                _rows[k][j] = k == 0 ? weight : weight - _rows[0][j];
            }
        }

        // The start is the best corner for the first margin alone.
        Objective = margins[0];
        for (int k = 0; k < demands.Count; k++)
        {
            _rows[k][_features] = T.From(k == 0 ? -1 : 1);
            _values[_features + k] = margins[k] - margins[0];
        }
    }

    public T Objective { get; private set; }

    public IEnumerable<T> Point => _values.Take(_features);

    /// <summary>The combination of the margins that bounds the objective.</summary>
    public IEnumerable<T> Multipliers => _rows[0].Skip(_features).Select(cost => -cost);

    public DualSimplex<T> Solve(WorkBudget budget, int costOfOperation)
    {
        for (int step = 0; step < MostStepsPerRow * _rows.Length && !budget.IsSpent; step++)
        {
            budget.Charge(((2.0 * _rows.Length) + SortingPerColumn) * _values.Length * costOfOperation);
            int row = Enumerable
                .Range(1, _rows.Length - 1)
                .Where(k => Excess(_basic[k]).Sign != 0)
                .OrderByDescending(k => Math.Abs(Excess(_basic[k]).ToDouble()))
                .FirstOrDefault();
            if (row == 0 || !TryMakeFeasible(row))
            {
                break;
            }
        }

        return this;
    }

    /// <summary>Points a short way along the edges on which the objective stays the same. They may leave the region.</summary>
    public IEnumerable<T[]> NearbyOptima(WorkBudget budget, int costOfOperation)
    {
        const int MostEdges = 8,
            Steps = 64;

        // A power of two, so that a step from a double is likely to be a double.
        const double ShareOfRangePerStep = 1.0 / (1 << 20);
        foreach (int column in Enumerable.Range(0, _features).Where(j => _rows[0][j].Sign == 0 && !_basic.Contains(j)).Take(MostEdges))
        {
            for (int step = 1; step <= Steps && !budget.IsSpent; step++)
            {
                budget.Charge((double)_values.Length * costOfOperation);
                T change = T.From((_isHigh[column] ? -step : step) * ShareOfRangePerStep) * (_high[column] - _low[column]);
                Move(column, change);
                T[] point = [.. Point];
                Move(column, -change);
                yield return point;
            }
        }
    }

    /// <summary>How far a column is above its upper bound or, if negative, below its lower one.</summary>
    private T Excess(int column) =>
        _values[column].CompareTo(_low[column]) < 0 ? _values[column] - _low[column]
        : column < _features && _values[column].CompareTo(_high[column]) > 0 ? _values[column] - _high[column]
        : default;

    /// <summary>
    /// Brings a row's column to its bound, moving the columns that cost the objective least, each as far as it goes.
    /// </summary>
    private bool TryMakeFeasible(int row)
    {
        T[] entries = _rows[row];
        int leaving = _basic[row],
            direction = Excess(leaving).Sign;
        T target = direction > 0 ? _high[leaving] : _low[leaving];
        foreach (
            int column in Enumerable
                .Range(0, entries.Length)
                .Where(j => entries[j].Sign == (_isHigh[j] ? direction : -direction))
                .OrderBy(j => (_rows[0][j] / entries[j]).Abs(), Comparer<T>.Create((a, b) => a.CompareTo(b)))
        )
        {
            T needed = (target - _values[leaving]) / entries[column],
                room = _high[column] - _low[column];
            if (column >= _features || needed.Abs().CompareTo(room) <= 0)
            {
                Move(column, needed);
                (_values[leaving], _isHigh[leaving]) = (target, direction > 0);
                Pivot(row, column);
                return true;
            }

            Move(column, _isHigh[column] ? -room : room);
            _isHigh[column] = !_isHigh[column];
            _values[column] = _isHigh[column] ? _high[column] : _low[column];
        }

        return false;
    }

    private void Move(int column, T change)
    {
        _values[column] += change;
        Objective += _rows[0][column] * change;
        for (int k = 1; k < _rows.Length; k++)
        {
            _values[_basic[k]] += _rows[k][column] * change;
        }
    }

    private void Pivot(int row, int entering)
    {
        T[] solved = _rows[row];
        T pivot = solved[entering];
        (solved[_basic[row]], solved[entering], _basic[row]) = (T.From(-1), default, entering);
        for (int j = 0; j < solved.Length; j++)
        {
            solved[j] = -solved[j] / pivot;
        }

        foreach (T[] other in _rows.Where(other => other[entering].Sign != 0))
        {
            T factor = other[entering];
            other[entering] = default;
            for (int j = 0; j < other.Length; j++)
            {
                other[j] += factor * solved[j];
            }
        }
    }
}
