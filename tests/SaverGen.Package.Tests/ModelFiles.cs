using System.IO.Compression;
using System.Text;
using Google.Protobuf;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;

namespace SaverGen.Package.Tests;

/// <summary>One small model in each format. It has one feature, and gives its first label where that is positive.</summary>
internal static class ModelFiles
{
    public const string LibSvm =
        "svm_type c_svc\nkernel_type rbf\ngamma 1\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 1 2\nnr_sv 1 1\nSV\n1 1:1\n-1 1:-1\n";

    public const string OpenCv = """
        <?xml version="1.0"?>
        <opencv_storage><opencv_ml_svm>
          <svmType>C_SVC</svmType>
          <kernel><type>RBF</type><gamma>1.</gamma></kernel>
          <var_count>1</var_count><class_count>2</class_count>
          <class_labels type_id="opencv-matrix"><rows>2</rows><cols>1</cols><dt>i</dt><data>5 6</data></class_labels>
          <sv_total>2</sv_total><support_vectors><_>9.00000036e-01</_><_>-9.00000036e-01</_></support_vectors>
          <decision_functions><_><sv_count>2</sv_count><rho>0.</rho><alpha>1. -1.</alpha><index>0 1</index></_></decision_functions>
        </opencv_ml_svm></opencv_storage>
        """;

    public static byte[] Onnx(long firstLabel)
    {
        NodeProto svm = new()
        {
            OpType = "SVMClassifier",
            Domain = "ai.onnx.ml",
            Input = { "x" },
            Output = { "label", "scores" },
            Attribute =
            {
                new AttributeProto { Name = "kernel_type", Type = AttributeType.String, S = ByteString.CopyFromUtf8("RBF") },
                Floats("kernel_params", 0.7f, 0, 0),
                Floats("support_vectors", 1.1f, -1.1f),
                Floats("coefficients", 1, -1),
                Floats("rho", 0),
                Integers("vectors_per_class", 1, 1),
                Integers("classlabels_ints", firstLabel, 0),
            },
        };
        GraphProto graph = new()
        {
            Node = { svm },
            Input = { Tensor("x", TensorProto.Types.DataType.Float) },
            Output = { Tensor("label", TensorProto.Types.DataType.Int64) },
        };
        return new ModelProto { IrVersion = 8, Graph = graph }.ToByteArray();

        static AttributeProto Floats(string name, params float[] values) =>
            new() { Name = name, Type = AttributeType.Floats, Floats = { values } };

        static AttributeProto Integers(string name, params long[] values) =>
            new() { Name = name, Type = AttributeType.Ints, Ints = { values } };

        static ValueInfoProto Tensor(string name, TensorProto.Types.DataType type) =>
            new() { Name = name, Type = new() { TensorType = new() { ElemType = (int)type } } };
    }

    public static void WriteGzip(string path, string text)
    {
        using GZipStream gzip = new(File.Create(path), CompressionMode.Compress);
        gzip.Write(Encoding.UTF8.GetBytes(text));
    }

    public static void WriteZip(string path, params string[] texts)
    {
        using ZipArchive zip = new(File.Create(path), ZipArchiveMode.Create);
        for (int file = 0; file < texts.Length; file++)
        {
            using StreamWriter entry = new(zip.CreateEntry($"model{file}").Open());
            entry.Write(texts[file]);
        }
    }
}
