"""Train and export scikit-learn models for ScikitLearnTests.

Writes NAME.svm for each model, and cases.json with scikit-learn's own answers
and with the message of each refusal. The second argument is "current" for the
current scikit-learn, or "system" for an older one with imbalanced-learn.
"""

import io
import itertools
import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MaxAbsScaler, MinMaxScaler, StandardScaler
from sklearn.svm import SVC, SVR, LinearSVC, NuSVC, OneClassSVM

import pipeline_cases
from savergen_export import ExportError, export

KERNELS = ["linear", "poly", "rbf", "sigmoid"]
WORDS = np.array(['a "b"', "两\n行", "{0}", "1.0"])

Case = tuple[str, Any, Any]


def data(classes: int) -> tuple[Any, Any, Any]:
    """Training rows, their labels and test rows, in uneven units."""
    x, y = make_blobs(260, 5, centers=classes, cluster_std=4,
                      random_state=classes)
    x[np.random.RandomState(0).rand(*x.shape) < 0.2] = 0
    x *= [0.1, 0.3, 0.05, 0.2, 0.02]
    return x[:80], np.array([7, -2, 0, 31])[y[:80]], x[80:]


def matrix() -> Iterator[Case]:
    for classes in (2, 4):
        x, y, points = data(classes)
        for storage, rows in (("dense", x), ("sparse", sparse.csr_matrix(x))):
            dense = storage == "dense"
            for scaling in ("none", "standard", "minmax", "maxabs"):
                if scaling == "minmax" and not dense:
                    continue  # MinMaxScaler takes no sparse data.
                for kernel in [*KERNELS, "primal"]:
                    scaler = {"none": "passthrough",
                              "standard": StandardScaler(with_mean=dense),
                              "minmax": MinMaxScaler((-1, 2)),
                              "maxabs": MaxAbsScaler()}[scaling]
                    machine = (LinearSVC(random_state=0) if kernel == "primal"
                               else SVC(kernel=kernel, coef0=-0.3))
                    yield (f"{kernel}-{classes}-{storage}-{scaling}",
                           make_pipeline(scaler, machine).fit(rows, y), points)


def others() -> Iterator[Case]:
    for classes in (2, 4):
        x, y, points = data(classes)
        models = {
            "nu": NuSVC(nu=0.3, kernel="poly", degree=2, gamma="auto"),
            "probability": SVC(probability=True, random_state=0),
            "crammer": LinearSVC(multi_class="crammer_singer", random_state=0),
            "origin": LinearSVC(fit_intercept=False, random_state=0),
            "rest": OneVsRestClassifier(SVC()),
            # Every score is zero at the origin, which tries the tie rule.
            "tied": OneVsRestClassifier(
                LinearSVC(fit_intercept=False, random_state=0)),
            "search": GridSearchCV(
                make_pipeline(make_pipeline(StandardScaler(with_std=False)),
                              SVC()), {"svc__C": [1, 10]}, cv=2),
        }
        points = np.vstack([points, np.zeros(5)])
        for name, model in models.items():
            yield f"{name}-{classes}", model.fit(x, y), points
    for kernel in KERNELS:
        yield f"one-{kernel}", OneClassSVM(kernel=kernel).fit(x), points
    yield "one-sparse", OneClassSVM().fit(sparse.csr_matrix(x)), points
    yield "words", SVC().fit(x, WORDS[y % 5 % 4]), points
    yield "distant", SVC(gamma=0.5).fit(x + 1e7, y), points + 1e7
    yield "truth", SVC().fit(x, y > 0), points
    yield "floats", SVC().fit(x, y.astype(float)), points
    yield "thinned", LinearSVC(random_state=0).fit(x, y).sparsify(), points
    yield "weighted", SVC().fit(x, y, np.arange(len(y)) % 3), points


def ties() -> Iterator[Case]:
    """Labels at random, so that the vote is often tied."""
    random = np.random.RandomState(0)
    x, y = random.randn(60, 4), random.randint(5, size=60)
    for name, part in (("linear", LinearSVC()), ("rbf", SVC(gamma=0.5))):
        model = OneVsOneClassifier(part).fit(x, y)
        points = random.randn(1000, 4)
        votes = np.sort(model.decision_function(points).round())
        assert (votes[:, -1] == votes[:, -2]).sum() >= 5
        yield f"ties-{name}", model, points


def refused() -> Iterator[tuple[str, Any]]:
    x, y, _ = data(4)

    class Mine(SVC):  # type: ignore[misc]
        pass

    models = {
        "break_ties": SVC(break_ties=True),
        "callable": SVC(kernel=lambda a, b: a @ b.T),
        "clip": make_pipeline(MinMaxScaler(clip=True), SVC()),
        "regression": SVR(),
        "subclass": Mine(),
    }
    yield from ((name, model.fit(x, y)) for name, model in models.items())
    yield "unfitted", SVC()
    yield "precomputed", SVC(kernel="precomputed").fit(x @ x.T, y)
    yield "multilabel", OneVsRestClassifier(SVC()).fit(x, x[:, :3] > 0)
    changed = SVC().fit(x, y)
    changed.decision_function = lambda rows: np.zeros((len(rows), 6))
    yield "changed", changed


def refused_rows() -> Iterator[tuple[str, Any, Any]]:
    x, y = pipeline_cases.table()
    model = make_pipeline(pipeline_cases.usual(), SVC()).fit(x, y)
    yield "rows-column", model, x.drop(columns="pay")
    yield "rows-shape", model, np.zeros((4, 2))
    yield "rows-category", model, x.assign(town="new")
    honest = model.predict
    model.predict = lambda rows: np.where(
        rows.age == x.age[280], 9, honest(rows))
    yield "rows-label", model, x


def as_in_a_file(rows: Any) -> Any:
    """The doses with the digits that to_csv gives them."""
    if "dose" not in rows:
        return rows
    return rows.assign(dose=pd.read_csv(
        io.StringIO(rows.to_csv()), index_col=0,
        float_precision="round_trip").dose)


def main(folder: Path, release: str) -> None:
    warnings.simplefilter("ignore")
    pipelines = [*pipeline_cases.exported()]
    unfit = [*refused(), *pipeline_cases.refused()]
    if release == "current":
        import current_cases
        pipelines += current_cases.exported()
        unfit += current_cases.refused()
        export(current_cases.badly_rounded(), folder / "rounded.svm")
    else:
        pipelines += pipeline_cases.sampled()
    answers, refusals = {}, {}
    for name, model, points in [*matrix(), *others(), *ties()]:
        export(model, folder / f"{name}.svm",
               rows=sparse.coo_matrix(points) if "-sparse" in name else points)
        answers[name] = {"points": points.tolist(),
                         "labels": [str(y) for y in model.predict(points)]}
        if name == "rbf-4-dense-standard":
            joblib.dump(model, folder / f"{name}.joblib", compress=3)
    tables = {}
    for name, model, rows in pipelines:
        export(model, folder / f"{name}.svm", rows=rows)
        if name in ("ignored", "single-categories"):
            joblib.dump(model, folder / f"{name}.joblib")
            rows.assign(label=0).to_csv(folder / f"{name}.csv")
        cells = as_in_a_file(rows).astype(object).where(rows.notna(), None)
        tables[name] = {"rows": cells.to_dict("records"), "labels": [
            str(y) for y in model.predict(rows.copy())]}
    for name, model, rows in itertools.chain(
            ((*case, None) for case in unfit), refused_rows()):
        try:
            export(model, folder / f"{name}.refused", rows=rows)
        except ExportError as error:
            refusals[name] = str(error)
    (folder / "cases.json").write_text(json.dumps(
        {"answers": answers, "tables": tables, "refusals": refusals}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
