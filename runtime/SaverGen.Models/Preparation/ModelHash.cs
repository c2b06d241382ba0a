using System.Globalization;
using System.Security.Cryptography;

namespace SaverGen.Models;

/// <summary>A SHA-256 of what decides a model's answers: labels, rule, kernel, scaler and weights.</summary>
internal static class ModelHash
{
    // Hashing each number on its own would be slow.
    private const int BufferBytes = 1 << 16;

    public static string Of(PreparedModel model)
    {
        using SHA256 sha = SHA256.Create();
        using (BinaryWriter writer = new(new BufferedStream(new CryptoStream(Stream.Null, sha, CryptoStreamMode.Write), BufferBytes)))
        {
            ModelHeader header = model.Header;
            writer.Write(header.FeatureCount);
            writer.Write(header.Labels.Length);
            Array.ForEach(header.Labels, writer.Write);
            Write(writer, [(int)header.Rule.Scheme, header.Rule.ZeroGoesToFirst ? 1 : 0, header.Rule.TiesAreDraws ? 1 : 0]);
            Write(writer, [(int)header.Kernel.Kind, header.Kernel.Gamma, header.Kernel.Coef0, header.Kernel.Degree]);
            Write(
                writer,
                header.Map.Scaler is { } scaler ? [.. scaler.Subtract, .. scaler.Multiply, .. scaler.Divide, .. scaler.Add] : []
            );
            if (model.Dual is { } dual)
            {
                Write(writer, dual.Vectors.Matrix);
                Write(writer, dual.Coefficients);
                Write(writer, dual.Biases);
            }
            else
            {
                Write(writer, model.Linear!.Weights);
                Write(writer, model.Linear.Biases);
            }
        }

        return string.Concat(sha.Hash!.Select(part => part.ToString("x2", CultureInfo.InvariantCulture)));
    }

    private static void Write(BinaryWriter writer, SparseMatrix matrix)
    {
        writer.Write(matrix.RowCount);
        Array.ForEach(matrix.RowStarts, writer.Write);
        Array.ForEach(matrix.Columns, writer.Write);
        Write(writer, matrix.Values);
    }

    private static void Write(BinaryWriter writer, double[] values)
    {
        writer.Write(values.Length);
        foreach (double value in values)
        {
            // Negative zero decides nothing differently from zero.
            writer.Write(value == 0 ? 0.0 : value);
        }
    }
}
