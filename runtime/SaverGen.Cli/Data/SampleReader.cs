namespace SaverGen.Cli.Data;

/// <summary>Reads the rows of one data format.</summary>
internal abstract class SampleReader : IDisposable
{
    /// <summary>The values in each row, apart from its label, or null when the format does not say.</summary>
    public virtual int? ColumnCount => null;

    /// <summary>The number of rows that the file announces.</summary>
    public virtual long? StatedRows => null;

    public virtual ImageShape? Image => null;

    public abstract bool HasLabels { get; }

    /// <summary>Where the values and the labels are taken from, for people.</summary>
    public abstract string Layout { get; }

    /// <summary>The line of the last row, or 0 in a binary file.</summary>
    public abstract long Line { get; }

    /// <summary>Reads the next row's cells, or returns false at the end. Those beyond the sample's are left out.</summary>
    public abstract bool Read(Sample sample, out string? label);

    /// <summary>Says what only the rows read so far, taken together, can show.</summary>
    public virtual void Finish() { }

    public abstract void Dispose();
}

/// <summary>The size of an image whose pixels are the columns, row by row.</summary>
internal readonly record struct ImageShape(int Height, int Width)
{
    public long Pixels => (long)Height * Width;

    public override string ToString() => $"{Height}x{Width}";
}
