using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>
/// An entry of an OpenCV <c>FileStorage</c>, the same for XML and YAML. It holds other entries, numbers, or a word.
/// Numbers are parsed as they arrive, since a model has millions. A fault is raised only when the entry is asked for.
/// </summary>
internal sealed class StorageNode(string fileName, string name, long line, int depth = 0)
{
    /// <summary>The name of each item of a list, as OpenCV's XML has it.</summary>
    public const string ItemName = "_";

    // A model is five deep. The limit keeps a hostile file from exhausting the stack.
    private const int MostDepth = 64;

    // Base64 data starts with its element type, padded with blanks to this many bytes.
    private const int Base64HeaderLength = 24;

    private readonly List<StorageNode> _children = [];
    private readonly List<double> _numbers = [];
    private (string Text, long Line)? _firstWord;
    private int _wordCount;
    private string? _itemOf;

    public string FileName => fileName;

    public string Name => name;

    public IReadOnlyList<StorageNode> Children => _children;

    /// <summary>What messages call this entry.</summary>
    public string Title => _itemOf is null ? Quoting.Excerpt(name) : $"An item of {Quoting.Excerpt(_itemOf)}";

    public StorageNode AddChild(string childName, long childLine)
    {
        StorageNode child = new(fileName, childName, childLine, depth + 1) { _itemOf = childName == ItemName ? name : null };
        _children.Add(child);
        return depth < MostDepth ? child : throw child.Error($"Entries are nested more than {MostDepth} deep.", Fault.TooLarge);
    }

    public void AddValue(ReadOnlySpan<char> text, long valueLine)
    {
        if (text.Length <= ModelLimits.WordLength && NumberText.TryParse(text, out double value) && !IsOddInteger(text))
        {
            AddNumber(value);
            return;
        }

        _firstWord ??= (text.ToString(), valueLine);
        _wordCount++;
    }

    /// <summary>Adds the values that OpenCV writes in its base64 mode.</summary>
    public void AddBase64(string text, long valueLine)
    {
        byte[] bytes = new byte[text.Length];
        bool isWhole = Convert.TryFromBase64String(text, bytes, out int length) && length >= Base64HeaderLength;
        string type = isWhole ? Encoding.ASCII.GetString(bytes, 0, Base64HeaderLength).TrimEnd() : "";
        int size = type is "d" or "1d" ? sizeof(double) : sizeof(float);
        if (type is not ("i" or "1i" or "f" or "1f" or "d" or "1d") || (length - Base64HeaderLength) % size != 0)
        {
            AddValue("base64 " + text.Trim(), valueLine);
            return;
        }

        for (int place = Base64HeaderLength; place < length; place += size)
        {
            double value = type[^1] switch
            {
                'i' => (double)BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(place)),
                'f' => BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(place)),
                _ => BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(place)),
            };
            if (double.IsFinite(value))
            {
                AddNumber(value);
            }
            else
            {
                AddValue(NumberText.Format(value), valueLine);
            }
        }
    }

    public StorageNode? Find(string key) =>
        _children.FindAll(child => child.Name == key) switch
        {
            [] => null,
            [StorageNode only] => only,
            var several => throw several[1].Error($"{several[1].Title} is given twice."),
        };

    public StorageNode Get(string key) => Find(key) ?? throw Error($"{Title} has no '{key}'. The file may have been cut off.");

    /// <summary>The items of a list, which must be as many as <paramref name="source"/> says.</summary>
    public IReadOnlyList<StorageNode> Items(long count, string source) =>
        _numbers.Count + _wordCount > 0 || _children.Exists(child => child.Name != ItemName) ? throw Error($"{Title} is not a list.")
        : _children.Count != count ? throw Error($"{Title} has {_children.Count} items, not the {count} that {source} gives.")
        : _children;

    /// <summary>The entry's numbers, which must be as many as <paramref name="source"/> says.</summary>
    public IReadOnlyList<double> Numbers(long count, string source) =>
        AllNumbers().Count == count
            ? _numbers
            : throw Error($"{Title} has {_numbers.Count} values, not the {count} that {source} gives.");

    public int[] Integers(long count, string source) => [.. Numbers(count, source).Select(Whole)];

    /// <summary>Adds a row of numbers that OpenCV holds in single precision.</summary>
    public void AddFloatsTo(SparseMatrixBuilder matrix, int count, string source)
    {
        IReadOnlyList<double> values = Numbers(count, source);
        for (int column = 0; column < count; column++)
        {
            matrix.Add(column, ToFloat(values[column]));
        }

        matrix.EndRow();
    }

    /// <summary>The number of values in a matrix. An <c>opencv-nd-matrix</c>, which version 5 writes, lists its sizes.</summary>
    public int MatrixLength()
    {
        double[] sizes = Find("sizes") is { } list ? [.. list.AllNumbers()] : [Get("rows").Number(), Get("cols").Number()];
        double length = sizes.Aggregate(1.0, (product, size) => product * size);
        return sizes is [] || sizes.Any(size => size < 1 || !double.IsInteger(size))
                ? throw Error($"The sizes of {Title} must be whole numbers, and at least 1.")
            : length > ModelLimits.Features
                ? throw Error($"{Title} has more than the limit of {ModelLimits.Features:N0} values.", Fault.TooLarge)
            : (int)length;
    }

    /// <summary>The entry with the values of a matrix, whose element type OpenCV takes for granted.</summary>
    public StorageNode MatrixData(string type, int count, string source) =>
        Get("dt").Word() is var stated && stated != type && stated != "1" + type
            ? throw Get("dt").Error($"{Title} must be a matrix whose 'dt' is {type}.")
        : MatrixLength() != count ? throw Error($"The sizes of {Title} do not make the {count} values that {source} gives.")
        : Get("data");

    public float Float() => ToFloat(Number());

    public double Number() => AllNumbers() is [double only] ? only : throw Error($"{Title} must be one number.");

    /// <summary>A count of <paramref name="things"/>, from 1 to their limit.</summary>
    public int Count(string things, int limit) =>
        Whole(Number()) switch
        {
            < 1 and int count => throw Error($"{Title} is {count}, and must be at least 1."),
            int count when count > limit => throw Error($"{ModelLimits.Exceeded(things, count, limit)}", Fault.TooLarge),
            int count => count,
        };

    public string Word() =>
        (_wordCount, _numbers.Count, _children.Count) == (1, 0, 0)
            ? _firstWord!.Value.Text.Trim('"')
            : throw Error($"{Title} must be one word.");

    public SvmFormatException Error(FormattableString cause, Fault fault = Fault.Malformed) =>
        new(fileName, line, FormattableString.Invariant(cause), fault);

    /// <summary>OpenCV reads digits alone as C does, in octal after a zero and capped at 64 bits. It writes neither.</summary>
    private static bool IsOddInteger(ReadOnlySpan<char> text) =>
        text.IndexOfAny('.', 'e', 'E') < 0
        && (text.TrimStart("+-") is ['0', _, ..] || !long.TryParse(text, CultureInfo.InvariantCulture, out _));

    private void AddNumber(double value) =>
        _numbers.Add(
            _numbers.Count < ModelLimits.Entries
                ? value
                : throw Error($"{Title} has more than the limit of {ModelLimits.Entries:N0} values.", Fault.TooLarge)
        );

    private List<double> AllNumbers() =>
        _firstWord is var (text, wordLine)
            ? throw new SvmFormatException(
                fileName,
                wordLine,
                $"{Title} has {Quoting.Excerpt(text)}, which is not a finite number as OpenCV writes one."
            )
        : _children.Count > 0 ? throw Error($"{Title} must hold only numbers.")
        : _numbers;

    // OpenCV too rounds a float's digits to a double first.
    private float ToFloat(double value) =>
        float.IsFinite((float)value) ? (float)value : throw Error($"{Title} has {value}, which is too large for single precision.");

    private int Whole(double value) =>
        double.IsInteger(value) && value is >= int.MinValue and <= int.MaxValue
            ? (int)value
            : throw Error($"{Title} has {NumberText.Format(value)}, which is not a whole number of 32 bits.");
}
