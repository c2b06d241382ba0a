#!/usr/bin/env python3
"""Train the models in samples/models from scikit-learn's bundled data, and
from synthetic loan applications that are made up here.

Needs scikit-learn, pandas, and LIBSVM's svm-train on the PATH. Every run
writes the same files.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC

from savergen_export import export

MODELS = Path(__file__).resolve().parent.parent / "samples" / "models"

Rows = list[tuple[str, list[float]]]


def rows_of(labels: Any, features: Any) -> Rows:
    return [(str(y), list(x)) for y, x in zip(labels, features.tolist())]


def unit_scaled(data: Any) -> Rows:
    """Scale each feature to [0, 1], in the digits that the files keep."""
    low, high = data.data.min(axis=0), data.data.max(axis=0)
    return rows_of(data.target, ((data.data - low) / (high - low)).round(6))


def write_csv(name: str, rows: Rows, header: str = "") -> None:
    lines = [",".join([y, *(f"{v:g}" for v in x)]) + "\n" for y, x in rows]
    (MODELS / name).write_bytes((header + "".join(lines)).encode())


def train(name: str, rows: Rows, options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "train"
        with data.open("w") as file:
            for y, x in rows:
                # The last feature is always written, because a LIBSVM model
                # shows its dimension only through the indices that it uses.
                entries = (f"{i}:{v:g}" for i, v in enumerate(x, 1)
                           if v or i == len(x))
                print(y, *entries, file=file)
        subprocess.run(
            ["svm-train", "-q", *options.split(), data, MODELS / name],
            check=True)


def train_pipeline() -> None:
    iris = datasets.load_iris()
    names = ["sepal_length", "sepal_width", "petal_length", "petal_width"]
    species = iris.target_names[iris.target]
    pipeline = make_pipeline(StandardScaler(), SVC(C=10))
    export(pipeline.fit(iris.data, species), MODELS / "iris-pipeline.svm",
           feature_names=names)
    write_csv("iris-raw.csv", rows_of(species, iris.data),
              ",".join(["species", *names]) + "\n")


def synthetic_loans(count: int) -> Any:
    """Made-up applications, decided by a made-up lender with a bias.

    The lender marks down women and divorced people, so that a model which
    learns from it has something for a fairness proof to find.
    """
    # Unlike default_rng, this gives the same numbers in every NumPy version.
    random = np.random.RandomState(1)
    loans = pd.DataFrame({
        "income": random.lognormal(10.7, 0.4, count).round(-2),
        "amount": random.lognormal(9.3, 0.6, count).round(-2),
        "years_employed": random.randint(0, 21, count).astype(float),
        "housing": random.choice(["own", "rent", "with family"], count),
        "sex": random.choice(["female", "male"], count),
        "marital_status": random.choice(
            ["divorced", "married", "single"], count),
    })
    merit = (1.2 * np.log(loans.income / loans.amount / 4)
             + 0.06 * (loans.years_employed - 8)
             + 0.4 * (loans.housing == "own")
             + random.normal(0, 0.3, count))
    bias = (0.25 * (loans.sex == "female")
            + 0.15 * (loans.marital_status == "divorced"))
    loans.insert(0, "decision", np.where(merit > bias, "approve", "decline"))
    loans.loc[random.rand(count) < 0.05, "years_employed"] = np.nan
    return loans


def train_credit() -> None:
    loans = synthetic_loans(800)
    training = loans[:600]
    pipeline = make_pipeline(
        make_column_transformer(
            (StandardScaler(), ["income", "amount"]),
            (make_pipeline(SimpleImputer(), StandardScaler()),
             ["years_employed"]),
            (OneHotEncoder(), ["housing", "sex", "marital_status"])),
        SVC(C=10, gamma=0.05))
    pipeline.fit(training.drop(columns="decision"), training.decision)
    export(pipeline, MODELS / "credit.svm")
    loans.to_csv(MODELS / "credit.csv", index=False, float_format="%g",
                 lineterminator="\n")


def main() -> None:
    digits = datasets.load_digits()
    rows = rows_of(digits.target, digits.data / 16)
    train("digits-rbf.model", [r for i, r in enumerate(rows) if i % 5],
          "-t 2 -g 0.1 -c 10")
    write_csv("digits-test.csv", rows[::5])

    iris = unit_scaled(datasets.load_iris())
    train("iris-linear.model", iris, "-t 0 -c 10")
    train("iris-rbf.model", iris, "-t 2 -g 2 -c 10")
    train("iris-poly.model", iris, "-t 1 -d 3 -g 1 -r 1 -c 10")
    write_csv("iris.csv", iris)
    train_pipeline()

    wine = unit_scaled(datasets.load_wine())
    train("wine-rbf.model", wine, "-t 2 -g 0.5 -c 10")
    train("wine-poly.model", wine, "-t 1 -d 3 -g 0.25 -r 1 -c 10")
    write_csv("wine.csv", wine)

    train_credit()


if __name__ == "__main__":
    main()
