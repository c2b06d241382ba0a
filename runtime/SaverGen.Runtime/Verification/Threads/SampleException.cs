namespace SaverGen;

/// <summary>A row of a stream does not suit the model or its region. The inner exception says why.</summary>
public sealed class SampleException : ArgumentException
{
    internal SampleException(long index, object? row, ArgumentException fault)
        : base(Describe(index, fault), fault) => (Index, Row) = (index, row);

    /// <summary>The row's position in the stream, from 0.</summary>
    public long Index { get; }

    /// <summary>The row, as the stream's source gave it.</summary>
    public object? Row { get; }

    internal static string Describe(long index, ArgumentException fault) => $"Sample {index}: {fault.Message}";
}
