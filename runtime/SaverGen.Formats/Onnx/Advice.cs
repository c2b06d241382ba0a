namespace SaverGen.Formats.Onnx;

/// <summary>What several refusals tell a user to export instead.</summary>
internal static class Advice
{
    public const string ExportLaterSteps = "Export only the steps after it, and give SaverGen the values that it puts out.";

    public const string ExportClassifier = "Export the SVM itself, with only its preprocessing.";

    public const string UseExporter = "Export a scikit-learn pipeline with savergen_export.py instead.";

    public const string CalibrateOnce = "Export the SVM itself, or CalibratedClassifierCV(svm, method='sigmoid', ensemble=False).";
}
