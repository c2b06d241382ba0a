namespace SaverGen.Numerics;

/// <summary>The arithmetic that the simplex method needs, so that it is written once for rounded and exact numbers.</summary>
internal interface IField<T>
    where T : struct, IField<T>
{
    /// <summary>-1, 0 or 1. A double that is not a number gives 0.</summary>
    int Sign { get; }

    static abstract T operator -(T value);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T From(double value);

    T Abs();

    int CompareTo(T other);

    double ToDouble();
}
