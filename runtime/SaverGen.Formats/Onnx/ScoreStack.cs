using System.Runtime.InteropServices;
using SaverGen.Models;
using Vector = (SaverGen.Models.SparseMatrix Matrix, int Row);

namespace SaverGen.Formats.Onnx;

/// <summary>Makes one model of scores that may come from several operators.</summary>
internal static class ScoreStack
{
    private static readonly EqualityComparer<Vector> SameVector = EqualityComparer<Vector>.Create(
        (one, other) =>
            one.Matrix.ColumnsOf(one.Row).SequenceEqual(other.Matrix.ColumnsOf(other.Row))
            && one.Matrix.ValuesOf(one.Row).SequenceEqual(other.Matrix.ValuesOf(other.Row)),
        vector =>
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(vector.Matrix.ColumnsOf(vector.Row)));
            hash.AddBytes(MemoryMarshal.AsBytes(vector.Matrix.ValuesOf(vector.Row)));
            return hash.ToHashCode();
        }
    );

    public static void RequireOneMachine(OnnxNode node, Score[] scores)
    {
        KernelSums first = scores[0].Sums;
        foreach (KernelSums sums in scores.Select(score => score.Sums).Distinct())
        {
            if (sums.Width != first.Width || !SameFeatures(node, first, sums))
            {
                throw node.Refuse(
                    $"compares scores of different features, so they are not those of a single SVM.",
                    "Export a pipeline that prepares the features once, before the classifier."
                );
            }

            if (sums.Kernel != first.Kernel)
            {
                throw node.Refuse(
                    $"compares SVMs whose kernels differ, as they do when each computes its own gamma='scale'.",
                    "Train them with one number for gamma."
                );
            }
        }
    }

    /// <summary>Whether two scores are one function. An operator is read once for its label, and again for its scores.</summary>
    public static bool AreSame(OnnxNode node, Score one, Score other)
    {
        (KernelSums a, KernelSums b) = (one.Sums, other.Sums);
        node.Graph.Spend(a.Vectors.Values.Length + a.Vectors.RowCount);
        return (one.Bias, a.Kernel, a.Width) == (other.Bias, b.Kernel, b.Width)
            && SameFeatures(node, a, b)
            && (
                (a.Coefficients ?? b.Coefficients) is null
                    ? one.Weights().SequenceEqual(other.Weights())
                    : one.Terms.Select(term => term.Coefficient).SequenceEqual(other.Terms.Select(term => term.Coefficient))
                        && VectorsOf(one).SequenceEqual(VectorsOf(other), SameVector)
            );

        static IEnumerable<Vector> VectorsOf(Score score) => score.Terms.Select(term => (score.Sums.Vectors, term.Vector));
    }

    /// <summary>The scores must have passed <see cref="RequireOneMachine"/>.</summary>
    public static Classifier Build(OnnxNode node, Score[] scores, OnnxLabel[] labels, DecisionRule rule)
    {
        KernelSums first = scores[0].Sums;
        ModelHeader header = Classifier.Header(node, labels.Length, first.Width, first.Kernel, rule) with
        {
            Notes = [.. scores.SelectMany(score => score.Sums.Notes.Append(score.Warning)).OfType<string>().Distinct()],
        };
        (SparseMatrix vectors, SparseMatrix coefficients) = Gather(node.Graph, scores);
        var model = new SvmModel(header, vectors, coefficients, [.. scores.Select(score => node.Graph.Finite(score.Bias))])
        {
            VectorsAreWeights = scores.Any(score => score.Sums.Coefficients is null),
        };
        return new Classifier(node, model, labels, first.Features) { OnlyScore = scores is [Score only] ? only : null };
    }

    private static bool SameFeatures(OnnxNode node, KernelSums one, KernelSums other)
    {
        if (ReferenceEquals(one.Features, other.Features))
        {
            return true;
        }

        node.Graph.Spend(one.Width);
        return Enumerable.Range(0, one.Width).All(column => one.Features.Column(column) == other.Features.Column(column));
    }

    /// <summary>
    /// SVMs that were trained on the same rows share most support vectors, and each kernel value is needed only once.
    /// </summary>
    private static (SparseMatrix Vectors, SparseMatrix Coefficients) Gather(OnnxGraph graph, Score[] scores)
    {
        (SparseMatrixBuilder vectors, SparseMatrixBuilder coefficients) = (graph.NewMatrix(), graph.NewMatrix());
        Dictionary<Vector, int> places = new(SameVector);
        int count = 0;
        foreach (Score score in scores)
        {
            SparseMatrix source = score.Sums.Vectors;
            SortedDictionary<int, double> row = [];
            foreach ((int vector, double coefficient) in score.Terms)
            {
                graph.Spend(1 + source.ColumnsOf(vector).Length);

                // A vector that is twice in one score stays so, because adding its coefficients would round them.
                if (!places.TryGetValue((source, vector), out int place) || row.ContainsKey(place))
                {
                    places[(source, vector)] = place = count++;
                    for (int entry = source.RowStarts[vector]; entry < source.RowStarts[vector + 1]; entry++)
                    {
                        vectors.Add(source.Columns[entry], source.Values[entry]);
                    }

                    vectors.EndRow();
                }

                row[place] = graph.Finite(coefficient);
            }

            foreach ((int place, double coefficient) in row)
            {
                coefficients.Add(place, coefficient);
            }

            coefficients.EndRow();
        }

        return count <= ModelLimits.Vectors
            ? (vectors.Build(), coefficients.Build())
            : throw graph.Error($"{ModelLimits.Exceeded("support vectors", count, ModelLimits.Vectors)}", Fault.TooLarge);
    }
}
