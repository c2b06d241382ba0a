namespace SaverGen.Models;

/// <summary>Reads the kinds of line in SaverGen's own format, each a key and its values.</summary>
internal sealed class NativeLines(WordReader words)
{
    /// <summary>The rest of the line as a sparse row. <paramref name="check"/> sees each index, counted from zero.</summary>
    public void Row(SparseMatrixBuilder matrix, int width, string things, Action<int>? check = null)
    {
        int index = -1;
        for (ReadOnlySpan<char> word = words.NextOnLine(); !word.IsEmpty; word = words.NextOnLine())
        {
            (index, double value) = words.Entry(word, index, int.MaxValue);
            RequireIndex(index, width, things);
            check?.Invoke(index - 1);
            matrix.Add(index - 1, value);
        }

        matrix.EndRow();
    }

    public void RequireIndex(int index, int width, string things)
    {
        if (index < 1 || index > width)
        {
            throw words.Error($"Index {index} is outside the model's {things}, 1 to {width}.");
        }
    }

    public bool IsNext(string key) => words.Peek().Is(key);

    public string Text()
    {
        string quoted = words.Text(words.RestOfLine(), "text in double quotes");
        return Quoting.Unquote(quoted) ?? throw words.Expected(quoted.AsSpan(), "text in double quotes, with JSON's escapes");
    }

    public double Number(string key) => Line(key, () => words.Number(words.NextOnLine(), key));

    public T Choice<T>(string key, (string Word, T Value)[] choices) => Line(key, () =>
        {
            string word = words.NextOnLine().ToString();
            return Array.FindIndex(choices, choice => choice.Word == word) is int found and >= 0
                ? choices[found].Value
                : throw words.Expected(word.AsSpan(), string.Join(" or ", choices.Select(choice => $"'{choice.Word}'")));
        });

    public T[] NoneOrEach<T>(string key, int count, string things, Func<T> read)
    {
        T[] values = Lines(key, ModelLimits.Features, read);
        return values.Length == 0 || values.Length == count
            ? values
            : throw words.Error($"The model has {count} {things}, but {values.Length} '{key}' lines come before this point.");
    }

    public T[] Lines<T>(string key, int limit, Func<T> read)
    {
        var values = new List<T>();
        while (IsNext(key))
        {
            if (values.Count == limit)
            {
                throw words.Error($"There are more '{key}' lines than the limit of {limit:N0}.", Fault.TooLarge);
            }

            values.Add(Line(key, read));
        }

        return [.. values];
    }

    public T Line<T>(string key, Func<T> read)
    {
        Key(key);
        T value = read();
        words.EndLine();
        return value;
    }

    public void Key(string key)
    {
        ReadOnlySpan<char> word = words.Next();
        if (!word.Is(key))
        {
            throw words.Expected(word, $"'{key}'");
        }
    }
}
