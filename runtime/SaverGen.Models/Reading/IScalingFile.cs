namespace SaverGen.Models;

/// <summary>A file that says how a LIBSVM or LIBLINEAR model's training data was scaled.</summary>
internal interface IScalingFile
{
    /// <summary>What messages call this kind of file.</summary>
    string Noun { get; }

    bool MentionsIndexZero { get; }

    /// <summary>The fewest features that the model has, if its indices start at <paramref name="firstIndex"/>.</summary>
    int FeatureCount(int firstIndex);

    /// <summary>Puts the scaling in front of a model that is at least as wide as this file.</summary>
    ModelHeader Scale(SvmModel model);
}
