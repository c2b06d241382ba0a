using System.Text;

namespace SaverGen.Generator.Emission;

/// <summary>Indented C#, with the same line ends on every host.</summary>
internal sealed class CodeWriter(int capacity, CancellationToken cancellation)
{
    public const string Inline = "[MethodImpl(MethodImplOptions.AggressiveInlining)]";

    // The JIT stops inlining in a method with more steps than about this, and then stops optimising it.
    private const int MostSteps = 48;

    private readonly StringBuilder _text = new(capacity);
    private int _depth;
    private bool _blockIsEmpty = true;

    /// <summary>The attribute that inlines a method, unless it has too many steps.</summary>
    public static string[] InlineIfShort(IReadOnlyList<string> steps) => steps.Count <= MostSteps ? [Inline] : [];

    /// <summary>Declares a variable that the steps assign. It needs a value only if the method is split, to be passed on.</summary>
    public static string Declare(string variable, IReadOnlyList<string> steps) =>
        steps.Count <= MostSteps ? $"{variable};" : $"{variable} = default;";

    public void Line(string line)
    {
        cancellation.ThrowIfCancellationRequested();
        _text.Append(' ', 4 * _depth).Append(line).Append('\n');
        _blockIsEmpty = false;
    }

    public void Lines(params IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Line(line);
        }
    }

    /// <summary>Lines after a blank one, unless they open their block.</summary>
    public void Paragraph(params IEnumerable<string> lines)
    {
        if (!_blockIsEmpty)
        {
            _text.Append('\n');
        }

        Lines(lines);
    }

    public void Method(MethodHeader header) => Paragraph(header.Lines());

    public void Block(Action body, string open = "{", string close = "}")
    {
        Line(open);
        _depth++;
        _blockIsEmpty = true;
        body();
        _depth--;
        Line(close);
    }

    /// <summary>Declarations in a namespace, which is the global one if it has no name.</summary>
    public void InNamespace(string name, Action declarations)
    {
        if (name.Length == 0)
        {
            declarations();
            return;
        }

        Paragraph($"namespace {name}");
        Block(declarations);
    }

    /// <summary>
    /// A method's body. Too many steps are dealt out to local functions, which get the <paramref name="parameters"/> and carry
    /// on the <paramref name="sums"/>, each given by its declaration. A part works on copies of the sums, which stay in registers;
    /// through a reference, every step would wait for the last one's store.
    /// </summary>
    public void Body(string[] before, IReadOnlyList<string> steps, string[] after, string[] parameters, params string[] sums) =>
        Block(() =>
        {
            Lines(before);
            if (steps.Count <= MostSteps)
            {
                Lines([.. steps, .. after]);
                return;
            }

            string arguments = string.Join(", ", [.. parameters.Select(NameIn), .. sums.Select(sum => "ref " + NameIn(sum))]),
                signature = string.Join(", ", [.. parameters, .. sums.Select(sum => $"ref {sum}SoFar")]);
            int[] parts = [.. Enumerable.Range(0, (steps.Count + MostSteps - 1) / MostSteps)];
            Lines([.. parts.Select(part => $"Part{Literals.Of(part)}({arguments});"), .. after]);
            foreach (int part in parts)
            {
                Paragraph($"static void Part{Literals.Of(part)}({signature})");
                Block(() =>
                    Lines([
                        .. sums.Select(sum => $"{sum} = {NameIn(sum)}SoFar;"),
                        .. steps.Skip(part * MostSteps).Take(MostSteps),
                        .. sums.Select(sum => $"{NameIn(sum)}SoFar = {NameIn(sum)};"),
                    ])
                );
            }
        });

    public override string ToString() => _text.ToString();

    private static string NameIn(string declaration) => declaration.Substring(declaration.LastIndexOf(' ') + 1);
}
