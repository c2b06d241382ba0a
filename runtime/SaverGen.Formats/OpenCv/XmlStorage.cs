using System.Xml;
using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>Parses OpenCV's XML. No document type is read, so no entity is expanded and nothing outside the file is opened.</summary>
internal static class XmlStorage
{
    private const string RootName = "opencv_storage";

    public static StorageNode Parse(ContentStream content)
    {
        if (LibraryFormats.VisibleStart(content).Contains("<!DOCTYPE", StringComparison.Ordinal))
        {
            throw new SvmFormatException(content.Name, 0, "The XML has a DOCTYPE, which OpenCV never writes. Remove it.");
        }

        using StorageText text = new(content);
        XmlReaderSettings settings = new()
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            LineNumberOffset = text.SkippedLines,
        };
        try
        {
            using XmlReader xml = XmlReader.Create(text.Reader, settings);
            xml.MoveToContent();
            StorageNode root = new(content.Name, xml.Name, LineOf(xml));
            if (xml.Name != RootName)
            {
                throw root.Error($"The XML's root is {root.Title}, where OpenCV writes '{RootName}'.", Fault.Unsupported);
            }

            ReadElement(xml, root);
            while (xml.Read())
            {
                // Only the parser's check of what follows the root is wanted.
            }

            return root;
        }
        catch (XmlException exception)
        {
            throw text.Damaged("XML", exception.LineNumber, exception.Message);
        }
    }

    private static int LineOf(XmlReader xml) => ((IXmlLineInfo)xml).LineNumber;

    private static void ReadElement(XmlReader xml, StorageNode node)
    {
        bool isBase64 = xml.GetAttribute("type_id") == "binary",
            isEmpty = xml.IsEmptyElement;
        while (!isEmpty && xml.Read() && xml.NodeType != XmlNodeType.EndElement)
        {
            switch (xml.NodeType)
            {
                case XmlNodeType.Element:
                    ReadElement(xml, node.AddChild(xml.Name, LineOf(xml)));
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA when isBase64:
                    node.AddBase64(xml.Value, LineOf(xml));
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA:
                    AddWords(node, LineOf(xml), xml.Value);
                    break;
            }
        }
    }

    // The parser has turned every line ending into a line feed.
    private static void AddWords(StorageNode node, long line, ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            int length = text.IndexOfAny(' ', '\t', '\n') is >= 0 and int end ? end : text.Length;
            if (length > 0)
            {
                node.AddValue(text[..length], line);
            }

            line += text[0] == '\n' ? 1 : 0;
            text = text[Math.Max(length, 1)..];
        }
    }
}
