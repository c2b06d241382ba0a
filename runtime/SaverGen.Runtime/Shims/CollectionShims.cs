namespace SaverGen.Shims;

/// <summary>What .NET 9 and 10 added for sequences and spans.</summary>
internal static class CollectionShims
{
    public static IEnumerable<(int Index, T Item)> Index<T>(this IEnumerable<T> items) => items.Select((item, index) => (index, item));

    public static IEnumerable<KeyValuePair<TKey, int>> CountBy<T, TKey>(this IEnumerable<T> items, Func<T, TKey> keyOf) =>
        items.GroupBy(keyOf, (key, group) => KeyValuePair.Create(key, group.Count()));

    /// <summary>Without this, C# 14 would take an array for a span, and reverse it in place.</summary>
    public static IEnumerable<T> Reverse<T>(this T[] items) => Enumerable.Reverse(items);

    public static bool EndsWith(this ReadOnlySpan<char> text, char last) => text.Length > 0 && text[^1] == last;

    public static bool StartsWith(this ReadOnlySpan<char> text, char first) => text.Length > 0 && text[0] == first;

    /// <summary>The ranges between the separators, empty ones included.</summary>
    public static List<Range> SplitAny(this ReadOnlySpan<char> text, ReadOnlySpan<char> separators)
    {
        List<Range> ranges = [];
        int start = 0;
        for (int length; (length = text[start..].IndexOfAny(separators)) >= 0; start += length + 1)
        {
            ranges.Add(start..(start + length));
        }

        ranges.Add(start..text.Length);
        return ranges;
    }
}
