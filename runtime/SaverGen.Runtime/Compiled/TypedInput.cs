using System.ComponentModel;
using SaverGen.Models;
using static System.FormattableString;

namespace SaverGen.Compiled;

/// <summary>What the generated <c>Input</c> and <c>Tolerances</c> records of all models share.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TypedInput
{
    /// <summary>The options of a typed call that is given none.</summary>
    public static VerifyOptions Refined { get; } = new() { Method = Method.Refined };

    /// <summary>
    /// Throws unless each column takes its cell. The message names the column, since a typed sample has no positions.
    /// </summary>
    public static void Require(SvmVerifier verifier, ReadOnlySpan<double> sample)
    {
        ArgumentNullException.ThrowIfNull(verifier);
        int columns = verifier.FeatureCount;
        if (sample.Length != columns)
        {
            throw new ArgumentException($"The sample has {sample.Length} cells, but the model takes {columns}.", nameof(sample));
        }

        FeatureMap map = verifier.Model.Header.Map;
        for (int j = 0; j < sample.Length; j++)
        {
            if (!(map.IsColumnwise ? double.IsFinite(sample[j]) : map.ColumnAt(j).Accepts(sample[j])))
            {
                ColumnInfo column = verifier.Columns[j];
                string wanted = column.Kind == ColumnKind.Categorical ? "one of its categories" : "a finite number";
                throw new ArgumentException(Invariant($"The column {column} takes {wanted}, not {sample[j]}."), nameof(sample));
            }
        }
    }

    /// <summary>The region with a radius and a change for each column. It keeps the array of radii.</summary>
    public static Perturbation Region(SvmVerifier verifier, ColumnRadius[] radii, CategoryChange[] changes)
    {
        ArgumentNullException.ThrowIfNull(verifier);
        ArgumentNullException.ThrowIfNull(radii);
        ArgumentNullException.ThrowIfNull(changes);
        if (Array.FindIndex(changes, change => change is not (CategoryChange.None or CategoryChange.Any)) is >= 0 and int odd)
        {
            throw new ArgumentException($"The column {verifier.Columns[odd]} takes None or Any, not {changes[odd]}.", nameof(changes));
        }

        int[] free = [.. Enumerable.Range(0, changes.Length).Where(j => changes[j] != CategoryChange.None)];
        Perturbation numbers = Perturbation.PerColumn(radii);
        return free.Length == 0 ? numbers : numbers.FreeAt(verifier.Columns, free);
    }
}
