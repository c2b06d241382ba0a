using SaverGen.Cli.Data;

namespace SaverGen.Cli.Results;

/// <summary>Keeps a bounded number of samples, evenly spaced through data of any length.</summary>
internal sealed class EvenlySpacedSamples(int columnCount)
{
    // A mean over this many is good to a few per cent. Very wide samples are fewer, to keep within 32 MB.
    private const int MostSamples = 500,
        MostCells = 1 << 22;

    private readonly int _capacity = Math.Clamp(MostCells / Math.Max(columnCount, 1), 2, MostSamples);
    private List<Sample> _kept = [];
    private long _seen;
    private long _stride = 1;

    public IReadOnlyList<Sample> Samples => _kept;

    public void Add(Sample sample)
    {
        if (_seen++ % _stride != 0)
        {
            return;
        }

        var copy = new Sample(columnCount) { Index = sample.Index, Box = sample.Box };
        sample.Values.CopyTo(copy.Values, 0);
        _kept.Add(copy);
        if (_kept.Count > _capacity)
        {
            _kept = [.. _kept.Where((_, place) => place % 2 == 0)];
            _stride *= 2;
        }
    }
}
