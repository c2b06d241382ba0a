using System.Globalization;
using System.Security.Cryptography;

namespace SaverGen.Models;

/// <summary>A SHA-256 of what decides a model's answers: labels, rule, kernel, map and weights.</summary>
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
            int ties = header.Rule.ConfidenceBreaksDraws ? 2 : header.Rule.TiesAreDraws ? 1 : 0;
            Write(writer, [(int)header.Rule.Scheme, header.Rule.ZeroGoesToFirst ? 1 : 0, ties]);
            Write(writer, [(int)header.Kernel.Kind, header.Kernel.Gamma, header.Kernel.Coef0, header.Kernel.Degree]);
            Write(writer, header.Map);
            if (model.Dual is { } dual)
            {
                Write(writer, dual.Vectors.Matrix);
                Write(writer, dual.Coefficients);
                Write(writer, dual.Biases);
            }
            else
            {
                Write(writer, model.Linear!);
                Write(writer, model.Linear!.Biases);
            }
        }

        return string.Concat(sha.Hash!.Select(part => part.ToString("x2", CultureInfo.InvariantCulture)));
    }

    private static void Write(BinaryWriter writer, FeatureMap map)
    {
        if (map.Pipeline is null)
        {
            Write(writer, map.Scaler is { } scaler ? [.. scaler.Subtract, .. scaler.Multiply, .. scaler.Divide, .. scaler.Add] : []);
            return;
        }

        // A negative length, which no scaler has.
        FlatPipeline flat = FlatPipeline.Of(map.Pipeline);
        writer.Write(-flat.Counts.Length);
        Array.ForEach(flat.Counts, writer.Write);
        Write(writer, flat.Numbers);

        // Quoting escapes a lone surrogate, which UTF-8 cannot hold.
        Array.ForEach(flat.Texts, text => writer.Write(Quoting.Quote(text)));
    }

    private static void Write(BinaryWriter writer, SparseMatrix matrix)
    {
        writer.Write(matrix.RowCount);
        Array.ForEach(matrix.RowStarts, writer.Write);
        Array.ForEach(matrix.Columns, writer.Write);
        Write(writer, matrix.Values);
    }

    /// <summary>Every weight, however the rows are held. Only if there are too many for that are the zeros left out.</summary>
    private static void Write(BinaryWriter writer, LinearWeights linear)
    {
        long count = (long)linear.Biases.Length * linear.FeatureCount;
        bool skipsZeros = count > LinearWeights.MostDense;
        writer.Write(skipsZeros ? -1 : (int)count);
        double[] room = new double[skipsZeros ? 0 : linear.FeatureCount];
        byte[] bytes = new byte[sizeof(double) * room.Length];
        for (int score = 0; score < linear.Biases.Length; score++)
        {
            WeightRow row = linear.Row(score);
            Array.Clear(room, 0, room.Length);
            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                if (row.Weights[entry] != 0 && skipsZeros)
                {
                    writer.Write(((long)score * linear.FeatureCount) + row.Features[entry]);
                    writer.Write(row.Weights[entry]);
                }
                else if (row.Weights[entry] != 0)
                {
                    room[row.Features[entry]] = row.Weights[entry];
                }
            }

            Buffer.BlockCopy(room, 0, bytes, 0, bytes.Length);
            writer.Write(bytes);
        }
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
