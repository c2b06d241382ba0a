namespace SaverGen;

/// <summary>One row of a stream, with its result.</summary>
/// <param name="Index">The row's position in the stream, from 0.</param>
/// <param name="Row">The row, as the stream's source gave it.</param>
/// <param name="Result">What was computed for it.</param>
/// <param name="Seconds">The time that its thread spent on it under <see cref="StreamOptions.TimesRows"/>, and otherwise zero.</param>
public readonly record struct RowResult<TRow, TResult>(long Index, TRow Row, TResult Result, double Seconds);
