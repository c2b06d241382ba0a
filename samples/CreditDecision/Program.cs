// Returns a credit decision only with a proof that the applicant's sex and marital status did not matter to it.
// The model was trained on synthetic data with a deliberate bias, and the applicants are made up.
using CreditDecision;
using SaverGen;

// The proof covers every combination of these columns' categories. Columns that are not named stay as they are.
Credit.Tolerances protectedColumns = new() { Sex = CategoryChange.Any, MaritalStatus = CategoryChange.Any };

// Leave out a column, or misspell one or a category, and this does not compile.
Credit.Input applicant = new()
{
    Income = 60_000,
    Amount = 8_000,
    YearsEmployed = 6,
    Housing = Credit.HousingCategory.Rent,
    Sex = Credit.SexCategory.Female,
    MaritalStatus = Credit.MaritalStatusCategory.Divorced,
};

Console.WriteLine($"A: {Decide(applicant)}");
Console.WriteLine($"B: {Decide(applicant with { Amount = 30_000, YearsEmployed = null })}");
Console.WriteLine($"C: {Decide(applicant with { Amount = 12_000 })}");

string Decide(Credit.Input input)
{
    Verdict verdict = input.Verify(protectedColumns);
    if (verdict.Outcome == Outcome.Robust)
    {
        return $"{Credit.LabelOf(verdict)}, proved for every sex and marital status.";
    }

    // Only a robust verdict is a proof. An unknown one has no counterexample, and goes to a person all the same.
    return Credit.Input.CounterexampleOf(verdict) is { } twin
        ? $"Referred: the model says {input.Classify()}, but {twin.Classify()} if the applicant is {twin.Sex} and "
            + $"{twin.MaritalStatus}."
        : "Referred: no proof was found.";
}
