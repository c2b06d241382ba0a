#!/usr/bin/env python3
"""Export a fitted scikit-learn SVM as a SaverGen model.

    from savergen_export import export
    export(pipeline, "iris.svm")

or, for a model saved with pickle or joblib:

    python savergen_export.py iris.joblib iris.svm

It takes SVC, NuSVC, LinearSVC, OneClassSVM and OneVsRestClassifier, alone or
in a Pipeline behind one StandardScaler, MinMaxScaler or MaxAbsScaler, and the
best estimator of a parameter search. It refuses anything else.
"""

from __future__ import annotations

import argparse
import copy
import itertools
import json
import math
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import joblib
import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, RandomizedSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MaxAbsScaler, MinMaxScaler, StandardScaler
from sklearn.svm import SVC, LinearSVC, NuSVC, OneClassSVM
from sklearn.utils.validation import check_is_fitted

__all__ = ["ExportError", "export"]


class ExportError(ValueError):
    """The model is not one that SaverGen's format can represent."""


@dataclass(frozen=True)
class _Kernel:
    name: str
    parameters: dict[str, float] = field(default_factory=dict)

    def between(self, vectors: Any, points: Any) -> Any:
        gamma = self.parameters.get("gamma", 1.0)
        if self.name == "rbf":
            # Differences, because |s|^2 - 2 s.x + |x|^2 cancels far from the
            # origin. Only the columns that the points use are made dense.
            used = points.any(axis=0)
            rest = vectors[:, ~used].power(2) @ np.ones(((~used).sum(), 1))
            near = cdist(vectors[:, used].toarray(), points[:, used],
                         "sqeuclidean")
            return np.exp(-gamma * (near + rest))
        inner = gamma * (vectors @ points.T) + self.parameters.get("coef0", 0)
        if self.name == "sigmoid":
            return np.tanh(inner)
        return inner ** self.parameters.get("degree", 1.0)


@dataclass(frozen=True)
class _Machine:
    """Scores are coefficients @ kernel(vectors, x) + biases."""

    labels: list[Any]
    kernel: _Kernel
    vectors: Any
    coefficients: Any
    biases: Any
    # Which class of a pair gets a score of zero. None means one-vs-rest.
    zero_score: str | None
    weights: bool = False
    notes: tuple[str, ...] = ()


def export(
    model: Any,
    path: str | os.PathLike[str],
    *,
    feature_names: Iterable[str] | None = None,
    zero_based: bool = False,
) -> None:
    """Write `model` to `path`, or raise ExportError and write nothing.

    `feature_names` defaults to the columns that the model was fitted on.
    `zero_based` says that sparse data files count features from 0, as
    dump_svmlight_file does by default.
    """
    steps = _steps(model)
    if not steps:
        raise ExportError("The pipeline has no classifier.")
    *scalers, classifier = steps
    machine = _machine(classifier)
    features = machine.vectors.shape[1]
    if feature_names is None:
        feature_names = getattr(steps[0], "feature_names_in_", [])
    source = " + ".join(type(step).__name__ for step in steps)
    lines = [
        "savergen-model 1",
        *_texts("source", [f"scikit-learn {source}"]),
        *_texts("note", machine.notes),
        f"features {features}",
        "dimension stated",
        f"first-index {0 if zero_based else 1}",
        *_name_lines([str(name) for name in feature_names], features),
        *_scale_lines(scalers, features),
        *_label_lines(machine.labels),
        *_machine_lines(machine),
        "end\n",
    ]
    Path(path).write_bytes("\n".join(lines).encode("ascii"))


def _steps(model: Any) -> list[Any]:
    # Types are matched exactly, because a subclass may predict differently.
    if type(model) is Pipeline:
        return [inner for _, step in model.steps for inner in _steps(step)]
    if type(model) in (GridSearchCV, RandomizedSearchCV):
        if not hasattr(model, "best_estimator_"):
            raise ExportError("The search has no best estimator: "
                              "fit it, with refit=True.")
        return _steps(model.best_estimator_)
    skipped = model is None or (type(model) is str and model == "passthrough")
    return [] if skipped else [model]


def _require(step: Any, kinds: Sequence[type], role: str) -> None:
    name = type(step).__name__
    if type(step) not in kinds:
        known = ", ".join(kind.__name__ for kind in kinds)
        raise ExportError(f"{name} cannot be exported: {role} must be "
                          f"one of {known}.")
    try:
        check_is_fitted(step)
    except NotFittedError:
        raise ExportError(f"{name} has not been fitted.") from None


def _machine(model: Any) -> _Machine:
    _require(model, (SVC, NuSVC, LinearSVC, OneClassSVM, OneVsRestClassifier),
             "the classifier")
    if type(model) is OneVsRestClassifier:
        return _one_vs_rest(model)
    linear = type(model) is LinearSVC
    machine = _liblinear(model) if linear else _libsvm(model)
    _check_scores(model, machine)
    return machine


def _liblinear(model: Any) -> _Machine:
    weights = _matrix(model.coef_)
    rows = weights.shape[0]
    # With two classes, a positive score means the second.
    sign = -1.0 if rows == 1 else 1.0
    return _Machine(
        labels=list(model.classes_),
        kernel=_Kernel("linear"),
        vectors=weights,
        coefficients=_matrix(sign * sparse.identity(rows)),
        biases=sign * np.broadcast_to(model.intercept_, rows).astype(float),
        zero_score="first" if rows == 1 else None,
        weights=True)


def _libsvm(model: Any) -> _Machine:
    # The private attributes are LIBSVM's own. The public ones are negated
    # when there are two classes.
    kernel = _kernel(model)
    dual = _matrix(model._dual_coef_)
    labels = [1, -1] if type(model) is OneClassSVM else list(model.classes_)
    if len(labels) != dual.shape[0] + 1:
        raise ExportError("A class had no weight in training, so the model's "
                          "labels do not match its coefficients.")
    if len(labels) > 2 and model.break_ties:
        raise ExportError("break_ties=True decides by confidence, not by the "
                          "vote. Set break_ties to False to export the vote.")
    notes = ("The model also has probability estimates. SaverGen verifies "
             "predict, which the largest of predict_proba can contradict.",)
    return _Machine(
        labels=labels,
        kernel=kernel,
        vectors=_matrix(model.support_vectors_),
        coefficients=_by_pair(dual, model.n_support_),
        biases=np.asarray(model._intercept_, dtype=float),
        zero_score="second",
        notes=notes if np.size(getattr(model, "_probA", ())) else ())


def _kernel(model: Any) -> _Kernel:
    kernels: dict[str, tuple[str, list[str]]] = {
        "linear": ("linear", []),
        "poly": ("polynomial", ["gamma", "coef0", "degree"]),
        "rbf": ("rbf", ["gamma"]),
        "sigmoid": ("sigmoid", ["gamma", "coef0"]),
    }
    if callable(model.kernel) or model.kernel not in kernels:
        kind = "callable" if callable(model.kernel) else model.kernel
        raise ExportError(f"A {kind} kernel cannot be exported: the model "
                          "does not hold the kernel function.")
    name, keys = kernels[model.kernel]
    # The public gamma may be a word, such as "scale".
    values = {"gamma": model._gamma, "coef0": model.coef0,
              "degree": int(model.degree)}
    return _Kernel(name, {key: float(values[key]) for key in keys})


def _by_pair(dual: Any, class_sizes: Any) -> Any:
    """Turn LIBSVM's row for each other class into a row for each pair."""
    classes = dual.shape[0] + 1
    if classes == 2:
        return dual
    entries = dual.tocoo()
    own = np.repeat(np.arange(classes), class_sizes)[entries.col]
    other = entries.row + (entries.row >= own)
    i, j = np.minimum(own, other), np.maximum(own, other)
    pair = i * (2 * classes - i - 1) // 2 + j - i - 1
    shape = (classes * (classes - 1) // 2, dual.shape[1])
    return _matrix(sparse.coo_matrix((entries.data, (pair, entries.col)),
                                     shape=shape))


def _one_vs_rest(model: Any) -> _Machine:
    if model.label_binarizer_.y_type_ not in ("binary", "multiclass"):
        raise ExportError("A multilabel model has no single label to verify.")
    for estimator in model.estimators_:
        _require(estimator, (SVC, NuSVC, LinearSVC),
                 "the estimator in a OneVsRestClassifier")
    # Each part's score is positive for "the rest".
    parts = [_machine(estimator) for estimator in model.estimators_]
    labels = list(model.classes_)
    if len(parts) == 1:
        return replace(parts[0], labels=labels, zero_score="first")
    if any(part.kernel != parts[0].kernel for part in parts):
        raise ExportError("The classes' kernels have different parameters.")
    if _last_wins_ties(model, parts[0].vectors.shape[1]):
        parts.reverse()
        labels.reverse()
    return replace(
        parts[0],
        labels=labels,
        vectors=_matrix(sparse.vstack([part.vectors for part in parts])),
        coefficients=_matrix(sparse.block_diag(
            [-part.coefficients for part in parts])),
        biases=np.concatenate([-part.biases for part in parts]),
        zero_score=None)


def _last_wins_ties(model: Any, features: int) -> bool:
    """Ask with a model whose classes all tie, as releases may differ."""
    tied = copy.copy(model)
    tied.estimators_ = [model.estimators_[0]] * len(model.estimators_)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The probe has no column names.
        winner = tied.predict(np.zeros((1, features)))[0]
    return bool(winner == model.classes_[-1])


def _check_scores(model: Any, machine: _Machine) -> None:
    """Catch a release whose private attributes mean something else."""
    count = machine.vectors.shape[0]
    if count == 0:
        raise ExportError("The model has no support vectors.")
    for values in (machine.vectors.data, machine.coefficients.data,
                   machine.biases):
        _number(np.abs(values).max(initial=0))
    points = machine.vectors[::math.ceil(count / 8)].toarray()
    theirs = copy.copy(model)
    theirs.decision_function_shape, theirs.break_ties = "ovo", False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The points have no column names.
        expected = theirs.decision_function(points).reshape(len(points), -1)
    if len(machine.labels) == 2 and type(model) is not OneClassSVM:
        expected = -expected
    kernel = machine.kernel.between(machine.vectors, points)
    scores = (machine.coefficients @ kernel).T + machine.biases
    size = (abs(machine.coefficients) @ abs(kernel)).T + abs(machine.biases)
    if (abs(scores - expected) > 1e-3 * (size + 1)).any():
        raise ExportError("The exported scores differ from the model's "
                          "decision_function, so nothing was written.")


def _matrix(values: Any) -> Any:
    matrix = sparse.csr_matrix(values, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _name_lines(names: list[str], features: int) -> Iterator[str]:
    if names and not len(names) == len(set(names)) == features:
        raise ExportError(f"The model needs {features} distinct feature "
                          f"names, not {len(set(names))} in {len(names)}.")
    return _texts("name", names)


def _scale_lines(scalers: list[Any], features: int) -> Iterator[str]:
    for scaler in scalers:
        _require(scaler, (StandardScaler, MinMaxScaler, MaxAbsScaler),
                 "a step before the classifier")
    if len(scalers) > 1:
        raise ExportError("Only one scaler can be exported: merging several "
                          "would round their constants.")
    for scaler in scalers:
        if getattr(scaler, "clip", False):
            raise ExportError("A scaler with clip=True is not linear. "
                              "Set clip to False and clip the regions.")
        if scaler.n_features_in_ != features:
            raise ExportError(f"The scaler has {scaler.n_features_in_} "
                              f"features and the classifier {features}.")
        subtract, multiply, divide, add = 0.0, 1.0, 1.0, 0.0
        if type(scaler) is MinMaxScaler:
            multiply, add = scaler.scale_, scaler.min_
        elif type(scaler) is MaxAbsScaler:
            divide = scaler.scale_
        else:
            subtract = scaler.mean_ if scaler.with_mean else 0.0
            divide = scaler.scale_ if scaler.with_std else 1.0
        columns = (np.broadcast_to(constant, features)
                   for constant in (subtract, multiply, divide, add))
        for row in zip(*columns):
            yield " ".join(["scale", *map(_number, row)])


def _label_lines(labels: list[Any]) -> Iterator[str]:
    numbers = (int, float, np.integer, np.floating)
    numeric = (
        all(isinstance(x, numbers) and type(x) is not bool for x in labels)
        and len({float(x) for x in labels}) == len(labels))
    yield f"label-type {'numeric' if numeric else 'text'}"
    yield from _texts("label", (
        x.decode(errors="backslashreplace") if isinstance(x, bytes) else str(x)
        for x in labels))


def _machine_lines(machine: _Machine) -> Iterator[str]:
    if machine.zero_score is None:
        yield "scheme one-vs-rest"
    else:
        yield "scheme one-vs-one"
        yield f"zero-score {machine.zero_score}"
        yield "tied-votes first"
    yield f"kernel {machine.kernel.name}"
    for key, value in machine.kernel.parameters.items():
        yield f"{key} {_number(value)}"
    if machine.kernel.name == "linear":
        yield "bias-scale 1"
        yield f"vector-type {'weights' if machine.weights else 'support'}"
    yield f"vectors {machine.vectors.shape[0]}"
    yield from _rows(itertools.repeat("vector"), machine.vectors)
    yield from _rows((f"score {_number(bias)}" for bias in machine.biases),
                     machine.coefficients)


def _rows(starts: Iterable[str], matrix: Any) -> Iterator[str]:
    for start, low, high in zip(starts, matrix.indptr, matrix.indptr[1:]):
        entries = zip(matrix.indices[low:high].tolist(),
                      matrix.data[low:high].tolist())
        yield start + "".join(f" {i + 1}:{_number(v)}" for i, v in entries)


def _texts(key: str, values: Iterable[str]) -> Iterator[str]:
    return (f"{key} {json.dumps(value)}" for value in values)


def _number(value: Any) -> str:
    if not math.isfinite(value):
        raise ExportError(f"The model holds {value}, which is not finite.")
    text = repr(float(value))
    return text[:-2] if text.endswith(".0") else text


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Export a fitted scikit-learn SVM as a SaverGen model.",
        epilog="Loading a pickle runs the code in it: use only your own.")
    parser.add_argument("model", help="a file saved with pickle or joblib")
    parser.add_argument("output", help="the model to write, such as iris.svm")
    parser.add_argument("--feature-names", metavar="A,B,...",
                        type=lambda text: text.split(","))
    parser.add_argument("--zero-based", action="store_true",
                        help="sparse data files count features from 0")
    arguments = parser.parse_args()
    try:
        model = joblib.load(arguments.model)
    except Exception as error:  # Unpickling can raise anything.
        print(f"{arguments.model}: cannot be loaded with pickle or joblib: "
              f"{type(error).__name__}: {error}", file=sys.stderr)
        return 2
    try:
        if Path(arguments.output).resolve() == Path(arguments.model).resolve():
            raise ExportError("The output would overwrite the model.")
        export(model, arguments.output, zero_based=arguments.zero_based,
               feature_names=arguments.feature_names)
    except (ExportError, OSError) as error:
        print(f"{arguments.model}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
