#!/usr/bin/env python3
"""Compare `savergen importance` with scikit-learn's permutation importance.

Prints the table of docs/importance.md. It uses the breast cancer and wine
data, and any CSV tables named after the tool, which need a column `label`:

    compare_importance.py out/savergen german-train.csv
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import spearmanr
from sklearn import datasets
from sklearn.compose import make_column_transformer
from sklearn.inspection import permutation_importance
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC

from savergen_export import export

SPLITS = 5
SHUFFLES = 10
LEADERS = 5


def abstract_importance(tool: str, model: Any, rows: Any) -> Any:
    """Each number within one standard deviation, and each category free."""
    texts = list(rows.select_dtypes(exclude="number"))
    with tempfile.TemporaryDirectory() as folder:
        export(model, f"{folder}/model.svm")
        rows.to_csv(f"{folder}/rows.csv", index=False)
        output = subprocess.check_output([
            tool, "importance", f"{folder}/model.svm", f"{folder}/rows.csv",
            "--linf", "1", "--units", "scaled", "--format", "json",
            *(["--free", ",".join(texts)] if texts else [])])
    found = {row["column"]: row["importance"]
             for row in json.loads(output)["columns"]}
    return np.array([found[name] for name in rows])


def permutation_importances(model: Any, rows: Any, labels: Any) -> Any:
    """The loss of accuracy, and the mean change in the decision values."""
    before = model.decision_function(rows)

    def steadiness(model: Any, shuffled: Any, _: Any) -> float:
        return -float(np.abs(model.decision_function(shuffled)
                             - before).mean())

    found = permutation_importance(
        model, rows, labels, n_repeats=SHUFFLES, random_state=0,
        scoring={"accuracy": "accuracy", "scores": steadiness})
    return found["accuracy"].importances_mean, found["scores"].importances_mean


def agreement(first: Any, second: Any) -> list[float]:
    """Spearman's rank correlation, and how many leaders the two share."""
    leaders = [set(np.argsort(-each)[:LEADERS]) for each in (first, second)]
    return [spearmanr(first, second)[0], len(leaders[0] & leaders[1])]


def compare(tool: str, table: Any, kernel: str, seed: int) -> list[float]:
    train, test = train_test_split(
        table, test_size=0.4, random_state=seed, stratify=table.label)
    train_labels, test_labels = train.pop("label"), test.pop("label")
    steps = make_column_transformer(
        (StandardScaler(), list(train.select_dtypes("number"))),
        (OneHotEncoder(handle_unknown="ignore"),
         list(train.select_dtypes(exclude="number"))), sparse_threshold=0)
    model = make_pipeline(
        steps, SVC(kernel=kernel, decision_function_shape="ovo"))
    model.fit(train, train_labels)
    ours = abstract_importance(tool, model, test)
    accuracy, scores = permutation_importances(model, test, test_labels)
    return (agreement(ours, scores) + agreement(ours, accuracy)
            + agreement(scores, accuracy))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tool")
    parser.add_argument("tables", nargs="*", type=Path)
    options = parser.parse_args()
    bundled = {"breast cancer": datasets.load_breast_cancer,
               "wine": datasets.load_wine}
    tables = {name: load(as_frame=True).frame.rename(
        columns={"target": "label"}) for name, load in bundled.items()}
    tables.update({path.stem: pd.read_csv(path) for path in options.tables})
    print("| Data | Kernel | Importance and scores | Importance and accuracy"
          " | Scores and accuracy |")
    for name, table in tables.items():
        for kernel in ("linear", "rbf"):
            means = np.mean([compare(options.tool, table, kernel, seed)
                             for seed in range(SPLITS)], axis=0)
            cells = [f"{rank:.2f} ({shared:.1f})"
                     for rank, shared in means.reshape(-1, 2)]
            print("|", " | ".join([name, kernel, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
