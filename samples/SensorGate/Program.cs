// Accepts a prediction only if no reading within the sensors' tolerances could have given another.
using System.Globalization;
using SaverGen;
using SensorGate;

// In centimetres, like the readings: the model's scaler is part of the proof.
Perturbation tolerances = Perturbation.LInf([0.2, 0.2, 0.1, 0.05]);

Iris iris = Iris.Instance;
double[] reading =
[
    .. args.Select(arg =>
        double.TryParse(arg, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
    ),
];
if (reading.Length != iris.FeatureCount || !reading.All(double.IsFinite))
{
    Console.Error.WriteLine($"Give {iris.FeatureCount} numbers, such as 5.1 3.5 1.4 0.2: {string.Join(", ", iris.FeatureNames)}.");
    return 2;
}

Verdict verdict = iris.Verify(reading, tolerances, Method.Refined);
if (verdict.Outcome == Outcome.Robust)
{
    Iris.Label species = Iris.LabelOf(verdict);
    Console.WriteLine($"Accepted: {species}.");
    return 0;
}

Console.WriteLine($"Measure again: this could be {string.Join(" or ", verdict.Possible)}.");
if (verdict.Counterexample is { } nearby)
{
    string values = string.Join(' ', nearby.Select(value => value.ToString("0.###", CultureInfo.InvariantCulture)));
    Console.WriteLine($"The reading says {verdict.Label}, but {values} is within tolerance and is {iris.Predict(nearby)}.");
}

return 1;
