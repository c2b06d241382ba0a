namespace SaverGen;

/// <summary>What a column of a sample holds.</summary>
#if SAVERGEN_GENERATOR
internal
#else
public
#endif
enum ColumnKind
{
    /// <summary>A number, or NaN if it is missing and the model fills it in.</summary>
    Numeric = 0,

    /// <summary>
    /// A category's position in the column's list. Where the model allows them, -1 is an unknown one and NaN is missing.
    /// </summary>
    Categorical = 1,

    /// <summary>Anything, NaN too: the model ignores it.</summary>
    Unused = 2,
}
