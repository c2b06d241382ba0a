using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>Finds the one SVM in a parsed OpenCV file, and reads it.</summary>
internal static class OpenCvReader
{
    /// <summary>A file says everything about its model, so options can only agree with it.</summary>
    /// <exception cref="SvmFormatException">The file holds no classifier that can be verified.</exception>
    public static SvmModel Read(StorageNode root, ReadOptions options)
    {
        StorageNode svm = FindSvm(root);
        (SvmModel model, string[] keys) = SvmEntry.Matches(svm)
            ? (SvmEntry.Read(svm), SvmEntry.Keys)
            : (SgdEntry.Read(svm), SgdEntry.Keys);
        options.CheckAgainst(model.Header, root.FileName);

        // A program may keep its scaling beside the model, and the user should hear that it is not applied.
        IEnumerable<string> notes = Unread(root)
            .Select(entry => $"The entry {Quoting.Excerpt(entry.Name)} is no part of an OpenCV SVM, and is ignored.");
        return model with { Header = model.Header with { Notes = [.. notes.Take(ModelLimits.Notes)] } };

        IEnumerable<StorageNode> Unread(StorageNode node) =>
            node == svm ? node.Children.Where(child => !keys.Contains(child.Name))
            : SvmsIn(node).Any() ? node.Children.SelectMany(Unread)
            : [node];
    }

    // Save puts the model under a name of its own. Write puts it wherever the program has got to, often in the root.
    private static StorageNode FindSvm(StorageNode root) =>
        SvmsIn(root).Take(2).ToArray() switch
        {
            [StorageNode only] => only,
            [StorageNode first, StorageNode second] => throw second.Error(
                $"The file holds several SVMs, such as {first.Title} and {second.Title}. Save each in a file of its own.",
                Fault.Unsupported
            ),
            _ when root.Children is [StorageNode first, ..] => throw first.Error(
                $"The file holds {first.Title}, but no trained SVM: no entry has an 'svmType'.",
                Fault.Unsupported
            ),
            _ => throw root.Error($"The file holds no entries. It may have been cut off."),
        };

    private static IEnumerable<StorageNode> SvmsIn(StorageNode node)
    {
        IEnumerable<StorageNode> inside = node.Children.SelectMany(SvmsIn);
        return SvmEntry.Matches(node) || SgdEntry.Matches(node) ? inside.Prepend(node) : inside;
    }
}
