"""Pipelines that need scikit-learn 1.8 or later, for export_cases.py."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.calibration import CalibratedClassifierCV
from sklearn.decomposition import PCA, IncrementalPCA
from sklearn.frozen import FrozenEstimator
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier
from sklearn.pipeline import make_pipeline as pipe
from sklearn.svm import SVC, LinearSVC

from pipeline_cases import NUMBERS, table, usual

WORDS = np.array(["low", "mid", "high"])


def tempered(model: Any) -> Any:
    return CalibratedClassifierCV(model, method="temperature", ensemble=False)


def exported() -> Iterator[tuple[str, Any, Any]]:
    x, y = table()
    for classes in (2, 3):
        labels = WORDS[np.minimum(y, classes - 1)]
        for name, model in {
            "svc": SVC(),
            "linear": LinearSVC(),
            "rest": OneVsRestClassifier(SVC(gamma=0.1)),
            "pairs": OneVsOneClassifier(SVC(gamma=0.1)),
        }.items():
            yield (f"temperature-{name}-{classes}",
                   tempered(pipe(usual(), model)).fit(x, labels), x)
    frozen = FrozenEstimator(pipe(usual(), SVC()).fit(x, WORDS[y]))
    yield "frozen", frozen, x
    yield "temperature-frozen", tempered(frozen).fit(x, WORDS[y]), x
    for name, step, constant in (
            ("flat", PCA(whiten=True), 0.0),
            ("flat-offset", PCA(whiten=True, svd_solver="full"), 5.0),
            ("flat-incremental", IncrementalPCA(whiten=True), 0.0)):
        rows = x[NUMBERS].assign(constant=constant)
        yield name, pipe(step, SVC()).fit(rows, y), rows


def badly_rounded() -> Any:
    """In single precision, the mean's projection is off by about 0.01."""
    x, y = table()
    rows = (x[["age", "debt"]] / [10, 1] + 3e5).astype(np.float32)
    return pipe(PCA(svd_solver="full"), SVC()).fit(rows, y)


def refused() -> Iterator[tuple[str, Any]]:
    x, y = table()
    split = [(np.flatnonzero(y > 0), np.arange(len(y)))]
    yield "fewer-classes", CalibratedClassifierCV(
        pipe(usual(), LinearSVC()), cv=split).fit(x, y)
    # One column is the sum of two, so a component is all rounding error.
    rows = x[["age", "debt"]].assign(total=x.age + x.debt)
    whitening = PCA(whiten=True, svd_solver="full")
    yield "whitened-noise", pipe(whitening, SVC()).fit(rows, y)
