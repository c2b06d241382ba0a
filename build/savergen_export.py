#!/usr/bin/env python3
"""Export a fitted scikit-learn SVM as a SaverGen model.

    from savergen_export import export
    export(pipeline, "iris.svm", rows=x_test)

or, for a model saved with pickle or joblib:

    python savergen_export.py iris.joblib iris.svm

It takes an SVM or an SGDClassifier, alone or behind scalers, encoders,
imputers, selectors and linear projections. It refuses anything else by name.
SaverGen's docs/formats.md lists the steps, and specifies what is written.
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
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Union

import joblib
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr
from scipy.spatial.distance import cdist
from scipy.special import expit
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

__all__ = ["ExportError", "export"]


class ExportError(ValueError):
    """The model is not one that SaverGen's format can represent."""


def export(
    model: Any,
    path: str | os.PathLike[str],
    *,
    feature_names: Iterable[str] | None = None,
    zero_based: bool = False,
    rows: Any = None,
) -> None:
    """Write `model` to `path`, or raise ExportError and write nothing.

    `feature_names` defaults to the columns that the model was fitted on.
    `zero_based` says that sparse data files count features from 0, as
    dump_svmlight_file does by default.
    `rows` is a table that the model takes, or the path of a CSV file. The
    export must give each row the model's label, as it must on its own probes.
    """
    steps = _steps(model)
    if not steps:
        raise ExportError("The pipeline has no classifier.")
    *transforms, classifier = steps
    with warnings.catch_warnings():
        # Probes have no column names, and hold unknown categories.
        warnings.simplefilter("ignore")
        machine = _machine(classifier)
        width, fitted_names = _inputs(steps)
        mapping = _trace(transforms, width, machine.vectors.shape[1])
        names = fitted_names if feature_names is None else list(feature_names)
        check = _Check(model, fitted_names, mapping, machine)
        check.probes()
        if rows is not None:
            check.rows(rows, names)
    source = " + ".join(type(_bare(step)).__name__ for step in steps)
    plain = mapping.only_scales()
    version = 1 if plain and machine.tied_votes == "first" else 2
    lines = [
        f"savergen-model {version}",
        *_texts("source", [f"scikit-learn {source}"]),
        *_texts("note", machine.notes),
        *_texts("note", (f"Warning: {text}" for text in check.cautions())),
        f"features {machine.vectors.shape[1]}",
        "dimension stated" if plain else f"columns {len(mapping.columns)}",
        f"first-index {0 if zero_based else 1}",
        *_name_lines([str(name) for name in names], len(mapping.columns)),
        *(_scale_lines(mapping) if plain else _map_lines(mapping)),
        *_label_lines(machine.labels),
        *_machine_lines(machine),
        "end\n",
    ]
    Path(path).write_bytes("\n".join(lines).encode("ascii"))
    for text in check.cautions():
        warnings.warn(text, stacklevel=2)


# -----------------------------------------------------------------------------
# Wrappers: from a model to its list of steps
# -----------------------------------------------------------------------------


@dataclass(frozen=True)
class _Calibrated:
    """A classifier, and what CalibratedClassifierCV fitted on its scores."""

    estimator: Any
    method: str
    calibrators: list[Any]
    # The classifier itself may have been fitted on their positions.
    labels: list[Any]


def _kind(step: Any) -> str:
    """The name of a library's own class. A subclass may act differently."""
    library = type(step).__module__.partition(".")[0]
    return type(step).__name__ if library in ("sklearn", "imblearn") else ""


def _bare(step: Any) -> Any:
    return step.estimator if isinstance(step, _Calibrated) else step


def _steps(model: Any) -> list[Any]:
    kind = _kind(model)
    if kind == "Pipeline":
        # imbalanced-learn's samplers act only in training.
        samples = type(model).__module__.startswith("imblearn")
        return [inner for _, step in model.steps
                if not (samples and hasattr(step, "fit_resample"))
                for inner in _steps(step)]
    if kind in ("GridSearchCV", "RandomizedSearchCV", "HalvingGridSearchCV",
                "HalvingRandomSearchCV"):
        if not hasattr(model, "best_estimator_"):
            raise ExportError("The search has no best estimator: "
                              "fit it, with refit=True.")
        return _steps(model.best_estimator_)
    if kind == "FrozenEstimator":
        return _steps(model.estimator)
    if kind == "CalibratedClassifierCV":
        _require_fitted(model)
        fitted, *others = model.calibrated_classifiers_
        if others:
            raise _refusal(model, "it averages several classifiers",
                           "Fit it with ensemble=False.")
        *before, last = _steps(fitted.estimator)
        if isinstance(last, _Calibrated):
            raise _refusal(model, "it calibrates another calibration",
                           "Calibrate the SVM once.")
        return [*before, _Calibrated(last, fitted.method, fitted.calibrators,
                                     list(model.classes_))]
    skipped = (model is None or (type(model) is str and model == "passthrough")
               or (kind == "FunctionTransformer" and model.func is None))
    return [] if skipped else [model]


def _inputs(steps: list[Any]) -> tuple[int, list[str]]:
    """How many columns the steps were fitted on, or 0, and their names."""
    first = _bare(steps[0])
    if _kind(first) == "FeatureUnion":
        # It would ask its first part, which may be "drop" or "passthrough".
        parts = (_inputs(_steps(part) or [part])
                 for _, part in first.transformer_list)
        return max(parts, key=lambda part: (part[0], len(part[1])))
    if _kind(first) == "SelectFromModel" and first.prefit:
        first = first if hasattr(first, "estimator_") else first.estimator
    return (getattr(first, "n_features_in_", 0),
            list(getattr(first, "feature_names_in_", [])))


def _refusal(step: Any, cause: str, advice: str) -> ExportError:
    return ExportError(
        f"{type(step).__name__} cannot be exported: {cause}. {advice}")


def _require_fitted(step: Any) -> None:
    try:
        check_is_fitted(step)
    except NotFittedError:
        raise ExportError(
            f"{type(step).__name__} has not been fitted.") from None


# -----------------------------------------------------------------------------
# Transforms: each step is followed as a function of the raw columns
# -----------------------------------------------------------------------------


# A value that stands for an error in the pipeline. NaN is a missing value,
# which a later imputer may still fill.
_REJECTED = math.inf

# S, M, D and A in (x - S) * M / D + A.
_Scale = tuple[float, float, float, float]
_UNSCALED: _Scale = (0.0, 1.0, 1.0, 0.0)


def _scaled(value: Any, by: _Scale) -> Any:
    return (value - by[0]) * by[1] / by[2] + by[3]


@dataclass(frozen=True, eq=False)
class _Value:
    """A function of one column's cell."""

    column: int
    # What a number gives, unless there is a table.
    scale: _Scale = _UNSCALED
    unit: float | None = None
    # What a missing cell gives. Before an encoder, that may be text.
    missing: Any = math.nan
    # What each category gives, and then what any other does.
    categories: Sequence[Any] = ()
    table: Any = None

    def scaled(self, by: _Scale, sets_unit: bool) -> _Value:
        missing = _scaled(float(self.missing), by)
        if self.table is not None:
            return replace(self, missing=missing,
                           table=_scaled(self.table, by))
        s, m, d, a = self.scale
        scale = (by if self.scale == _UNSCALED
                 else (s, m * by[1], d * by[2], _scaled(a, by)))
        unit = _unit(scale) if sets_unit else self.unit
        return replace(self, missing=missing, scale=scale, unit=unit)

    def on(self, categories: Sequence[Any]) -> Any:
        """What each of these categories gives, and then what others do."""
        if self.table is None:
            if self.scale[1] == 0:
                return np.full(len(categories) + 1, self.scale[3])
            numbers = np.array([*categories, _REJECTED], dtype=float)
            return _scaled(numbers, self.scale)
        if categories is self.categories:
            return self.table
        places = {category: i for i, category in enumerate(self.categories)}
        return self.table[[*(places.get(c, -1) for c in categories), -1]]


@dataclass(frozen=True, eq=False)
class _Sum:
    """A function of several columns, as a projection gives."""

    values: Sequence[_Value]
    weights: Any
    offset: float

    def scaled(self, by: _Scale, sets_unit: bool) -> _Sum:
        return _Sum(self.values, self.weights * by[1] / by[2],
                    _scaled(self.offset, by))


# The columns of the table that one step hands to the next.
_Signals = Sequence[Union[_Value, _Sum]]


def _unit(scale: _Scale) -> float | None:
    return abs(scale[2] / scale[1]) if scale[1] else None


def _is_missing(value: Any) -> bool:
    # pandas' NA has no truth value, so it is known by its name.
    return (value is None or type(value).__name__ == "NAType"
            or bool(value != value))


class _Tracer:
    """Follows the columns through the steps."""

    def __init__(self) -> None:
        # For each column, a cell that the steps are known to take.
        self.examples: dict[int, Any] = {}
        # How a column's missing cells are marked, if not by NaN.
        self.blanks: dict[int, Any] = {}
        # The columns whose encoder takes objects, even if they are numbers.
        self.objects: set[int] = set()

    def through(self, steps: list[Any], signals: _Signals) -> _Signals:
        for step in steps:
            follow = self._follower(step)
            if len(signals) != getattr(step, "n_features_in_", len(signals)):
                raise _refusal(step, f"it was fitted on {step.n_features_in_} "
                               f"columns, and is given {len(signals)}",
                               "Fit the pipeline as a whole.")
            signals = follow(step, signals)
        return signals

    def _follower(self, step: Any) -> Callable[[Any, _Signals], _Signals]:
        followers = {
            "ColumnTransformer FeatureUnion": self._branch,
            "StandardScaler MinMaxScaler MaxAbsScaler RobustScaler": _scale,
            "OneHotEncoder OrdinalEncoder": self._encode,
            "SimpleImputer": self._impute,
            "PCA IncrementalPCA TruncatedSVD LinearDiscriminantAnalysis":
                _project,
            "SelectKBest SelectPercentile SelectFpr SelectFdr SelectFwe "
            "GenericUnivariateSelect VarianceThreshold SelectFromModel RFE "
            "RFECV SequentialFeatureSelector": _select,
        }
        for kinds, follow in followers.items():
            if _kind(step) in kinds.split():
                # These two may be made of parts that were fitted before.
                if _kind(step) not in ("FeatureUnion", "SelectFromModel"):
                    _require_fitted(step)
                return follow
        raise _refusal(
            step, "it is not one of scikit-learn's linear scalers and "
            "projections, its one-hot and ordinal encoders, SimpleImputer or "
            "a feature selector",
            "Export the steps after it, and give SaverGen its output as data.")

    def _branch(self, step: Any, signals: _Signals) -> _Signals:
        if _kind(step) == "FeatureUnion":
            branches = [(name, part, signals)
                        for name, part in step.transformer_list]
        else:
            # The public lists hold names, masks or positions, by release.
            places = step._transformer_to_input_indices
            branches = [(name, part, [signals[i] for i in places[name]])
                        for name, part, _ in step.transformers_]
        joined: list[_Value | _Sum] = []
        for name, part, taken in branches:
            if taken and not (type(part) is str and part == "drop"):
                given = self.through(_steps(part), taken)
                weight = (step.transformer_weights or {}).get(name)
                joined += given if weight is None else [
                    x.scaled((0.0, float(weight), 1.0, 0.0), sets_unit=False)
                    for x in given]
        return joined

    def _impute(self, step: Any, signals: _Signals) -> _Signals:
        if not _is_missing(step.missing_values):
            raise _refusal(
                step, f"it takes {step.missing_values!r} for missing, which "
                "is also a value", "Mark missing cells with NaN, and refit.")
        # A column that was empty in training has no fill, and is dropped.
        filled = [self._fill(signal, fill, step.missing_values)
                  for signal, fill in zip(signals, step.statistics_)
                  if not _is_missing(fill)]
        marked = step.indicator_.features_ if step.add_indicator else []
        return [*filled, *(_indicator(signals[i]) for i in marked)]

    def _fill(self, signal: _Value | _Sum, fill: Any,
              blank: Any) -> _Value | _Sum:
        if isinstance(signal, _Sum):
            return signal  # A projection takes no missing value.
        if signal.table is not None:
            signal = replace(signal, table=np.where(
                np.isnan(signal.table), fill, signal.table))
        elif signal.scale == _UNSCALED:
            self.examples.setdefault(signal.column, fill)
            if blank is None:
                self.blanks[signal.column] = None
        return (replace(signal, missing=fill) if _is_missing(signal.missing)
                else signal)

    def _encode(self, step: Any, signals: _Signals) -> _Signals:
        """Ask the encoder itself, which knows its drops and its groups."""
        widths = getattr(step, "_n_features_outs", None)
        if _kind(step) == "OrdinalEncoder" or widths is None:
            widths = [1] * len(signals)
        encoded: list[_Value] = []
        for place, (signal, width) in enumerate(zip(signals, widths)):
            if not (isinstance(signal, _Value) and signal.table is None
                    and signal.scale == _UNSCALED):
                raise _refusal(
                    step, "its input has been scaled, encoded or projected",
                    "Encode the raw columns, and scale afterwards.")
            known = _cells(step.categories_[place])
            categories = [c for c in known if not _is_missing(c)]
            self.examples[signal.column] = known[0]
            if step.categories_[place].dtype == object:
                self.objects.add(signal.column)
            missing = signal.missing
            if _is_missing(missing):
                missing = next(filter(_is_missing, known[::-1]), math.nan)
                self.blanks[signal.column] = missing
            outputs = slice(len(encoded), len(encoded) + width)
            *rows, when_missing = [
                _probe(step, place, cells, outputs)
                for cells in (categories, [_stranger(categories)], [missing])]
            encoded += [
                _Value(signal.column, missing=fill, categories=categories,
                       table=table)
                for table, fill in zip(np.vstack(rows).T, when_missing[0])]
        return encoded


def _cells(values: Any) -> list[Any]:
    """Python's own types, unless they would print differently."""
    kind, size = values.dtype.kind, values.dtype.itemsize
    narrow = kind == "f" and size < 8
    return list(values if narrow or kind in "mM" else values.tolist())


def _stranger(categories: Sequence[Any]) -> Any:
    """A value of the categories' type that is none of them."""
    if all(isinstance(c, str) for c in categories):
        return max(categories, key=len, default="") + "?"
    if all(isinstance(c, (int, float, np.number, np.bool_))
           and not isinstance(c, np.timedelta64) for c in categories):
        return 2 * max(abs(float(c)) for c in categories) + 2
    raise ExportError(
        f"A category such as {categories[0]!r} cannot be exported: it is not "
        "text, a number or a boolean. Convert its column to text, and refit.")


def _probe(encoder: Any, place: int, cells: list[Any], outputs: slice) -> Any:
    """The outputs for each of these cells in one of an encoder's columns."""
    rows = np.empty((len(cells), len(encoder.categories_)), dtype=object)
    rows[:] = [known[0] for known in encoder.categories_]
    rows[:, place] = cells
    try:
        return _dense(encoder.transform(rows))[:, outputs]
    except ValueError:
        return np.full((len(cells), outputs.stop - outputs.start), _REJECTED)


def _indicator(signal: _Value | _Sum) -> _Value | _Sum:
    if isinstance(signal, _Sum):
        return _Sum([], np.zeros(0), 0.0)
    if signal.table is None:
        return _Value(signal.column, scale=(0.0, 0.0, 1.0, 0.0),
                      missing=float(_is_missing(signal.missing)))
    marks = np.append(signal.table, signal.missing)
    marks = np.where(np.isinf(marks), _REJECTED, np.isnan(marks))
    return replace(signal, table=marks[:-1], missing=marks[-1])


def _scale(step: Any, signals: _Signals) -> _Signals:
    if getattr(step, "clip", False):
        raise _refusal(step, "with clip=True it is not linear",
                       "Set clip to False and clip the regions.")
    kind = _kind(step)
    subtract, multiply, divide, add = _UNSCALED
    if kind == "MinMaxScaler":
        multiply, add = step.scale_, step.min_
    elif kind == "MaxAbsScaler":
        divide = step.scale_
    elif kind == "RobustScaler":
        subtract = step.center_ if step.with_centering else 0.0
        divide = step.scale_ if step.with_scaling else 1.0
    else:
        subtract = step.mean_ if step.with_mean else 0.0
        divide = step.scale_ if step.with_std else 1.0
    constants = (np.broadcast_to(x, len(signals)).astype(float).tolist()
                 for x in (subtract, multiply, divide, add))
    return [signal.scaled((s, m, d, a), sets_unit=True)
            for signal, s, m, d, a in zip(signals, *constants)]


def _select(step: Any, signals: _Signals) -> _Signals:
    return [signals[i] for i in step.get_support(indices=True)]


def _project(step: Any, signals: _Signals) -> _Signals:
    if _kind(step) == "LinearDiscriminantAnalysis":
        if step.solver == "lsqr":
            raise _refusal(step, "its lsqr solver has no transform",
                           "Use the svd or the eigen solver.")
        matrix = _dense(step.scalings_).T[:step._max_components]
        mean = step.xbar_ if step.solver == "svd" else 0.0
    else:
        matrix, mean = _dense(step.components_), getattr(step, "mean_", 0.0)
        if getattr(step, "whiten", False):
            # scikit-learn keeps a component with no variance finite.
            spreads = np.sqrt(step.explained_variance_)
            spreads = np.maximum(spreads, np.finfo(spreads.dtype).eps)
            matrix = matrix / _dense(spreads)[:, None]
    values, weights, offsets = _as_matrix(signals)
    return [_Sum(values, row, offset) for row, offset
            in zip(matrix @ weights, matrix @ (offsets - mean))]


def _as_matrix(signals: _Signals) -> tuple[list[_Value], Any, Any]:
    """The signals as weights @ values + offsets."""
    sums = [x if isinstance(x, _Sum) else _Sum([x], np.ones(1), 0.0)
            for x in signals]
    places: dict[_Value, int] = {}
    indices = [places.setdefault(value, len(places))
               for x in sums for value in x.values]
    weights = sparse.csr_matrix(
        (np.concatenate([x.weights for x in sums]), indices,
         np.cumsum([0, *(len(x.values) for x in sums)])),
        shape=(len(sums), len(places)))
    return list(places), _matrix(weights), np.array([x.offset for x in sums])


# -----------------------------------------------------------------------------
# The map: what the traced steps make of each raw column
# -----------------------------------------------------------------------------


# A table, as the cells of each raw column.
_Cells = list[list[Any]]


@dataclass(frozen=True)
class _Column:
    """A raw column, and the encoded values that it sets."""

    # Their positions among all the encoded values. An unused column has none.
    targets: list[int]
    values: list[_Value]
    # A cell that the steps take, and their mark for a missing one.
    example: Any = 0.0
    blank: Any = math.nan
    holds_objects: bool = False
    # For a categorical column, a row of encoded values for each category.
    categories: list[Any] = field(default_factory=list)
    table: Any = None
    # The encoded values of these cells, if the pipeline takes them.
    unknown: Any = None
    missing: Any = None

    def unit(self) -> float | None:
        """Of several scalers, the one whose unit gives the widest region."""
        return max((x.unit for x in self.values if x.unit), default=None)

    def is_numeric(self) -> bool:
        return bool(self.targets) and self.table is None

    def encode(self, cells: Sequence[Any]) -> Any:
        """Each cell's encoded values, which are NaN if it is not taken."""
        unknown, missing = (
            np.full(len(self.targets), math.nan) if vector is None else vector
            for vector in (self.unknown, self.missing))
        if self.table is not None:
            places = {c: i for i, c in enumerate(self.categories)}
            return np.vstack([self.table, unknown, missing])[
                [-1 if _is_missing(c) else places.get(c, -2) for c in cells]]
        try:
            numbers = np.array(cells, dtype=float)
        except TypeError:  # pandas' NA is no number.
            numbers = np.array([math.nan if _is_missing(c) else c
                                for c in cells], dtype=float)
        vectors = np.column_stack(
            [_scaled(numbers, x.scale) for x in self.values])
        vectors[np.isnan(numbers)] = missing
        return vectors

    def decode(self, vectors: Any) -> list[Any]:
        """The cells whose encoded values are nearest to these."""
        if not self.targets:
            return [self.example] * len(vectors)
        if self.table is not None:
            nearest = cdist(vectors, self.table).argmin(axis=1)
            return [self.categories[i] for i in nearest]
        place, (s, m, d, a) = next(
            ((k, x.scale) for k, x in enumerate(self.values) if x.scale[1]),
            (0, _UNSCALED))
        return list(((vectors[:, place] - a) * d / m + s).tolist())


@dataclass(frozen=True)
class _Map:
    """Features are the encoded values, or weights @ those + offsets."""

    columns: list[_Column]
    encoded: int
    weights: Any = None
    offsets: Any = None

    def only_scales(self) -> bool:
        return self.weights is None and all(
            column.targets == [place] and column.table is None
            and column.missing is None
            and (column.unit() or 1) == (_unit(column.values[0].scale) or 1)
            for place, column in enumerate(self.columns))

    def apply(self, cells: _Cells) -> tuple[Any, Any]:
        """Each row's features, and the sizes of the sums that gave them."""
        encoded = np.zeros((len(cells[0]), self.encoded))
        for column, own in zip(self.columns, cells):
            if column.targets:
                encoded[:, column.targets] = column.encode(own)
        if self.weights is None:
            return encoded, abs(encoded)
        # From the first row, summed exactly, so that large offsets cancel.
        first = [math.fsum([*row, offset]) for row, offset
                 in zip(_dense(self.weights) * encoded[0], self.offsets)]
        return ((encoded - encoded[0]) @ self.weights.T + first,
                abs(encoded) @ abs(self.weights.T) + abs(self.offsets))

    def invert(self, features: Any) -> _Cells:
        """Rows whose features are near these."""
        encoded = features
        if self.weights is not None:
            weights = _dense(self.weights)
            # Whitening can make one feature's weights dwarf all the others.
            sizes = abs(weights).max(axis=1, keepdims=True, initial=1e-300)
            encoded = np.linalg.lstsq(
                weights / sizes, (features - self.offsets).T / sizes,
                rcond=None)[0].T
        return [column.decode(encoded[:, column.targets])
                for column in self.columns]


def _trace(transforms: list[Any], width: int, features: int) -> _Map:
    tracer = _Tracer()
    signals = tracer.through(transforms, [_Value(j) for j in range(width)])
    if len(signals) != features:
        raise ExportError(f"The steps give {len(signals)} features, and the "
                          f"classifier takes {features}.")
    values = [x for x in signals if isinstance(x, _Value)]
    weights = offsets = None
    if len(values) < len(signals):
        values, weights, offsets = _as_matrix(signals)
        _require_finite(weights.data, offsets)
    targets: list[list[int]] = [[] for _ in range(width)]
    for target, value in enumerate(values):
        targets[value.column].append(target)
    columns = [replace(_column(own, [values[k] for k in own]),
                       example=tracer.examples.get(j, 0.0),
                       blank=tracer.blanks.get(j, math.nan),
                       holds_objects=j in tracer.objects)
               for j, own in enumerate(targets)]
    return _Map(columns, len(values), weights, offsets)


def _column(targets: list[int], values: list[_Value]) -> _Column:
    def taken(vector: Any) -> Any:
        return vector if all(map(math.isfinite, vector)) else None

    missing = taken([float(x.missing) for x in values])
    lists = list({id(x.categories): x.categories for x in values
                  if x.table is not None}.values())
    if not lists:
        return _Column(targets, values, missing=missing)
    # A cell must suit every branch that uses its column.
    categories = (lists[0] if len(lists) == 1
                  else list(dict.fromkeys(itertools.chain(*lists))))
    table = np.column_stack([x.on(categories) for x in values])
    kept = np.flatnonzero(np.isfinite(table[:-1]).all(axis=1))
    if len(kept) == 0:
        raise ExportError(
            f"Column {values[0].column + 1} cannot be exported: it is encoded "
            "but has no category. Drop it, and refit.")
    return _Column(targets, values, categories=[categories[i] for i in kept],
                   table=table[kept], unknown=taken(table[-1]),
                   missing=missing)


# -----------------------------------------------------------------------------
# Classifiers: each becomes one kernel machine
# -----------------------------------------------------------------------------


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
    tied_votes: str = "first"

    def scores(self, points: Any) -> tuple[Any, Any]:
        """Each point's scores, and the sizes of the sums that gave them."""
        kernel = self.kernel.between(self.vectors, points)
        sizes = abs(kernel)
        if self.kernel.name == "linear":
            sizes = abs(self.vectors) @ abs(points.T)
        return ((self.coefficients @ kernel).T + self.biases,
                (abs(self.coefficients) @ sizes).T + abs(self.biases))


_SINGLE = ("SVC", "NuSVC", "LinearSVC", "SGDClassifier")


def _machine(model: Any) -> _Machine:
    if isinstance(model, _Calibrated):
        return _calibrated(model)
    _require(model, (*_SINGLE, "OneClassSVM", "OneVsRestClassifier",
                     "OneVsOneClassifier"), "the classifier")
    if _kind(model) == "OneVsRestClassifier":
        return _one_vs_rest(model)
    if _kind(model) == "OneVsOneClassifier":
        return _one_vs_one(model)
    linear = _kind(model) in ("LinearSVC", "SGDClassifier")
    machine = _liblinear(model) if linear else _libsvm(model)
    _check_scores(model, machine)
    return machine


def _require(step: Any, kinds: Sequence[str], role: str) -> None:
    if _kind(step) not in kinds:
        raise _refusal(step, f"{role} must be one of {', '.join(kinds)}",
                       "Fit one of those, after any other steps.")
    _require_fitted(step)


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
    one_class = _kind(model) == "OneClassSVM"
    labels = [1, -1] if one_class else list(model.classes_)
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
    # Each part's score is positive for "the rest".
    parts, labels = _parts(model), list(model.classes_)
    if len(parts) == 1:
        return replace(parts[0], labels=labels, zero_score="first")
    if _last_wins_ties(model, parts[0].vectors.shape[1]):
        parts.reverse()
        labels.reverse()
    joined = _join(parts)
    return replace(joined, labels=labels, coefficients=-joined.coefficients,
                   biases=-joined.biases, zero_score=None)


def _one_vs_one(model: Any) -> _Machine:
    return _by_confidence(
        replace(_join(_parts(model)), labels=list(model.classes_)))


def _by_confidence(machine: _Machine) -> _Machine:
    """For a model that gives a tied vote to the greatest sum of margins."""
    if len(machine.labels) == 2:
        return machine
    return replace(machine, tied_votes="confidence")


def _parts(model: Any) -> list[_Machine]:
    for estimator in model.estimators_:
        _require(estimator, _SINGLE, f"the estimator in a {_kind(model)}")
    parts = [_machine(estimator) for estimator in model.estimators_]
    if any(part.kernel != parts[0].kernel for part in parts):
        raise _refusal(model, "its parts' kernels have different parameters",
                       "Give gamma as a number, or export a plain SVC.")
    return parts


def _join(parts: list[_Machine]) -> _Machine:
    return replace(
        parts[0],
        vectors=_matrix(sparse.vstack([part.vectors for part in parts])),
        coefficients=_matrix(sparse.block_diag(
            [part.coefficients for part in parts])),
        biases=np.concatenate([part.biases for part in parts]))


def _calibrated(model: _Calibrated) -> _Machine:
    def refusal(cause: str, advice: str) -> ExportError:
        return ExportError("CalibratedClassifierCV cannot be exported: "
                           f"{cause}. {advice}")

    machine = _machine(model.estimator)
    binary = len(machine.labels) == 2
    votes = not binary and machine.zero_score is not None
    shape = getattr(model.estimator, "decision_function_shape", "ovr")
    if model.method not in ("sigmoid", "temperature"):
        raise refusal(f"{model.method} calibration is not a linear change of "
                      "the scores", 'Use method="sigmoid".')
    if votes and (model.method == "sigmoid" or shape != "ovr"):
        raise refusal(
            "it calibrates counts of votes, so its label is not an SVM's",
            "Calibrate a OneVsRestClassifier, or export the SVC itself.")
    if len(model.labels) != len(machine.labels):
        raise refusal(f"it has {len(model.labels)} classes, and its "
                      f"classifier {len(machine.labels)}",
                      "Fit both on rows of every class.")
    if model.method == "temperature":
        # One positive factor on all the scores keeps their order.
        if not float(model.calibrators[0].beta_) > 0:
            raise refusal("its temperature is not positive", "Refit it.")
        slopes = np.ones(len(machine.biases))
        shifts = np.zeros(len(machine.biases))
    else:
        # A class's probability is expit(-(a * score + b)).
        a, b = np.array([[c.a_, c.b_] for c in model.calibrators], float).T
        theirs = [c.predict(np.array([-1.0, 1.0])) for c in model.calibrators]
        if len(a) != len(machine.biases) or not np.allclose(
                theirs, expit(np.column_stack([a - b, -a - b]))):
            raise refusal("its probabilities differ from those expected",
                          "Export the classifier inside it.")
        # A binary machine's score is already negated, to favour the first.
        slopes, shifts = -a, (b if binary else -b)
    if _kind(model.estimator) == "OneVsOneClassifier":
        # Of two classes, the calibrated score jumps from 0 to 1 where the vote
        # changes. A cut anywhere in that jump gives the vote's label.
        if binary and not 0 <= shifts[0] < slopes[0]:
            raise refusal(
                "it calibrates a vote plus a squeezed margin, and overrules "
                "the vote", "Of two classes, calibrate the SVM itself, with "
                "no OneVsOneClassifier around it.")
        return replace(machine, labels=model.labels)
    if votes:
        # An SVC's own decision_function gives a zero to the first class.
        return _by_confidence(
            replace(machine, labels=model.labels, zero_score="first"))
    # Back to the classes' own order, in which the first of equals wins.
    order = [0] if binary else [machine.labels.index(x)
                                for x in model.estimator.classes_]
    return replace(
        machine, labels=model.labels, zero_score="first" if binary else None,
        coefficients=_matrix(
            sparse.diags(slopes) @ machine.coefficients[order]),
        biases=slopes * machine.biases[order] + shifts)


def _last_wins_ties(model: Any, features: int) -> bool:
    """Ask with a model whose classes all tie, as releases may differ."""
    tied = copy.copy(model)
    tied.estimators_ = [model.estimators_[0]] * len(model.estimators_)
    winner = tied.predict(np.zeros((1, features)))[0]
    return bool(winner == model.classes_[-1])


# -----------------------------------------------------------------------------
# Checks: nothing is written unless the model itself agrees
# -----------------------------------------------------------------------------


# Rows tried: enough to reach every category of a column, within reason.
_FEWEST_PROBES, _MOST_PROBES = 32, 256

# Each step halves a probe's distance from the decision boundary. A model
# of many columns is tried only at the last steps, to keep within these cells.
_BISECTIONS, _MOST_CELLS = 8, 1 << 20

# Beyond this score a probability is so near 0 or 1 that classes can tie.
_SATURATED = 20

# A score is about 1 at a support vector. Where rounding in the steps moves it
# by more than these, the export carries a warning, or is refused.
_NOTABLE_GAP, _RUINOUS_GAP = 0.001, 0.1

_ROUNDING_CURE = ("If a whitening PCA keeps a component that has no variance, "
                  "lower n_components. Otherwise give it float64 data.")


def _check_scores(model: Any, machine: _Machine) -> None:
    """Catch a release whose private attributes mean something else."""
    count = machine.vectors.shape[0]
    if count == 0:
        raise ExportError("The model has no support vectors.")
    _require_finite(machine.vectors.data, machine.coefficients.data,
                    machine.biases)
    points = machine.vectors[::math.ceil(count / 8)].toarray()
    theirs = copy.copy(model)
    theirs.decision_function_shape, theirs.break_ties = "ovo", False
    expected = theirs.decision_function(points).reshape(len(points), -1)
    if len(machine.labels) == 2 and _kind(model) != "OneClassSVM":
        expected = -expected
    scores, size = machine.scores(points)
    if (abs(scores - expected) > 1e-3 * (size + 1)).any():
        raise ExportError("The exported scores differ from the model's "
                          "decision_function, so nothing was written.")


@dataclass
class _Check:
    """Compares the export's features and labels with the model's."""

    model: Any
    # The columns that the model was fitted on, if they had names.
    names: list[str]
    mapping: _Map
    machine: _Machine
    # How far the steps' rounding has moved a score.
    largest_gap: float = 0.0

    def cautions(self) -> list[str]:
        if self.largest_gap <= _NOTABLE_GAP:
            return []
        return ["scikit-learn's rounding in the pipeline's steps moves a "
                f"score by {self.largest_gap:.1g}, so it can give another "
                f"label near a boundary. {_ROUNDING_CURE}"]

    def probes(self) -> None:
        random = np.random.default_rng(0)
        near = self.mapping.invert(_anchors(self.machine, random))
        for cells, where in (
                (near, "near the support vectors"),
                (self._towards_boundary(near), "near the decision boundary"),
                (_every_kind(self.mapping, random), "of each kind of cell")):
            self._compare(self._table(cells), cells, _RUINOUS_GAP,
                          [f"generated rows {where}"] * len(cells[0]))

    def rows(self, rows: Any, names: list[str]) -> None:
        if isinstance(rows, (str, os.PathLike)):
            rows = _read_rows(rows, names, self.mapping)
        table = _arrange(rows, names, len(self.mapping.columns))
        framed = hasattr(table, "iloc")
        for start in range(0, table.shape[0], _MOST_PROBES):
            part = (table.iloc if framed else table)[start:][:_MOST_PROBES]
            part = part.toarray() if sparse.issparse(part) else part
            cells = [_cells(np.asarray(own)) for own in (
                (own for _, own in part.items()) if framed else part.T)]
            if framed != bool(self.names):
                part = self._table(cells)
            elif framed:
                part = part.set_axis(self.names, axis=1)
            self._compare(part, cells, _NOTABLE_GAP,
                          [f"row {start + i + 1} of the rows"
                           for i in range(part.shape[0])])

    def _table(self, cells: _Cells) -> Any:
        types = [object if column.holds_objects
                 or (not column.is_numeric() and _has_text(own)) else None
                 for column, own in zip(self.mapping.columns, cells)]
        if not self.names:
            return np.array(cells, dtype=object if any(types) else float).T
        import pandas  # The model was fitted on a DataFrame, so it is there.
        return pandas.DataFrame({
            name: pandas.Series(own, dtype=kind)
            for name, own, kind in zip(self.names, cells, types)})

    def _towards_boundary(self, cells: _Cells) -> _Cells:
        """Move each row's numbers towards those of a row of another label."""
        start, _ = self.mapping.apply(cells)
        labels = self._winners(start)
        count = len(labels)
        others = [next((k % count for k in range(i, i + count)
                        if labels[k % count] != labels[i]), i)
                  for i in range(count)]

        def moved(shares: Any) -> _Cells:
            return [(own + shares * (np.take(own, others) - own)).ravel()
                    .tolist() if column.is_numeric() else own * len(shares)
                    for column, own in zip(self.mapping.columns, cells)]

        way = self.mapping.apply(moved(np.ones((1, count))))[0] - start
        shares = [np.full(count, 0.5)]
        for step in range(2, _BISECTIONS + 1):
            same = self._winners(start + shares[-1][:, None] * way) == labels
            shares.append(shares[-1] + np.where(same, 1, -1) / 2 ** step)
        kept = max(1, _MOST_CELLS // (count * len(cells)))
        return moved(np.array(shares[-kept:]))

    def _winners(self, features: Any) -> Any:
        return np.array([_clear_winner(self.machine, scores, 0)
                         for scores in self.machine.scores(features)[0]])

    def _compare(self, table: Any, cells: _Cells, most_gap: float,
                 places: list[str]) -> None:
        def failure(cause: str, row: int, advice: str = "") -> ExportError:
            return ExportError(f"{cause} on {places[row]}, so nothing was "
                               f"written. {advice}".strip())

        *transforms, classifier = _steps(self.model)
        try:
            # A step with copy=False overwrites its input.
            labels, given = self.model.predict(table.copy()), table.copy()
            for step in transforms:
                given = step.transform(given)
            features, size = self.mapping.apply(cells)
        except (TypeError, ValueError) as error:
            raise ExportError(
                "The model fails on the rows that it is checked with, so "
                f"nothing was written: {error}") from error
        theirs = _dense(given)
        agree = abs(theirs - features) <= 1e-5 * (size + 1)
        if not agree.all():
            raise failure("The exported features differ from those of the "
                          "pipeline's steps", agree.all(axis=1).argmin())
        # Only the linear classifiers keep rows in single precision.
        single = self.machine.weights and np.any(
            getattr(given, "dtypes", getattr(given, "dtype", 0)) == np.float32)
        saturates = (isinstance(classifier, _Calibrated)
                     and self.machine.zero_score is None)
        ours, sizes = self.machine.scores(features)
        rounded = (self.machine.scores(theirs)[0]
                   if (abs(theirs - features) > 1e-12).any() else ours)
        gaps = (abs(rounded - ours) / (1 + abs(ours))).max(axis=1)
        self.largest_gap = max(self.largest_gap, gaps.max())
        for row, label in enumerate(labels):
            doubt = 1e-6 + (1e-5 if single else 1e-12) * sizes[row].max()
            if saturates and abs(np.sort(ours[row])[-2:]).min() > _SATURATED:
                continue
            if self._denies(rounded[row], doubt, label):
                raise failure("The exported labels differ from the model's "
                              "predict", row)
            if gaps[row] > most_gap and self._denies(ours[row], doubt, label):
                raise failure("Rounding inside the pipeline's steps decides "
                              "the label", row, _ROUNDING_CURE)

    def _denies(self, scores: Any, doubt: float, label: Any) -> bool:
        winner = _clear_winner(self.machine, scores, doubt)
        return winner is not None and self.machine.labels[winner] != label


def _anchors(machine: _Machine, random: Any) -> Any:
    """Features at which the scores are small, so that an error shows."""
    count, width = machine.vectors.shape
    if not machine.weights:
        picks = np.linspace(0, count - 1, _FEWEST_PROBES).round().astype(int)
        return machine.vectors[picks].toarray()
    weights = machine.coefficients @ machine.vectors
    centre = lsqr(weights, -machine.biases)[0]
    spread = 1 / (math.sqrt(weights.power(2).sum(axis=1).max()) or 1)
    return centre + spread * random.normal(size=(_FEWEST_PROBES, width))


def _every_kind(mapping: _Map, random: Any) -> _Cells:
    """Rows that hold each category, and unknown and missing cells."""
    most = max(len(column.categories) for column in mapping.columns)
    count = min(max(_FEWEST_PROBES, most + 2), _MOST_PROBES)
    table = []
    for column in mapping.columns:
        cells = list(column.categories) or column.decode(
            random.normal(size=(count, len(column.targets))))
        if column.unknown is not None and _category_type(cells) != "boolean":
            cells.append(_stranger(cells))
        if column.targets and column.missing is not None:
            cells.append(column.blank)
        # The last cell is always among them, since it may be the missing one.
        picks = random.permutation(np.arange(-1, count - 1) % len(cells))
        table.append([cells[i] for i in picks])
    return table


def _read_rows(path: str | os.PathLike[str], names: list[str],
               mapping: _Map) -> Any:
    """Read a CSV file, with each column's categories in their own type."""
    keys: Sequence[Any] = names or range(len(mapping.columns))
    types = {key: type(column.categories[0])
             for key, column in zip(keys, mapping.columns)
             if column.categories
             and isinstance(column.categories[0], (str, np.floating))}
    with open(path, errors="replace") as file:
        separator = max(",;\t", key=file.readline().count)
    try:
        import pandas
        return pandas.read_csv(
            path, sep=separator, header=0 if names else None, dtype=types,
            index_col=False, float_precision="round_trip")
    except (ImportError, ValueError) as error:
        raise ExportError(f"{path} cannot be read with pandas: "
                          f"{str(error).strip()}") from error


def _arrange(rows: Any, names: list[str], width: int) -> Any:
    """The user's rows as a frame or a matrix of just the model's columns."""
    if sparse.issparse(rows):
        rows = rows.tocsr()
    elif not hasattr(rows, "iloc"):
        rows = np.asarray(rows, dtype=getattr(rows, "dtype", object))
    elif names and rows.ndim == 2 and rows.columns.inferred_type == "string":
        absent = [name for name in names if name not in rows.columns]
        if absent:
            raise ExportError(f"The rows have no column {absent[0]!r}. Theirs "
                              f"start with {list(rows.columns[:4])}.")
        rows = rows[names]
    if len(rows.shape) != 2 or rows.shape[1] != width or not rows.shape[0]:
        raise ExportError(f"The rows have the shape {rows.shape}, and the "
                          f"model takes one or more of {width} columns.")
    return rows


def _has_text(cells: list[Any]) -> bool:
    return any(isinstance(cell, str) for cell in cells)


def _clear_winner(machine: _Machine, scores: Any, doubt: float) -> int | None:
    """The label's position, unless rounding or a tie could change it."""
    if machine.zero_score is not None:
        if (abs(scores) <= doubt).any():
            return None
        first, second = np.triu_indices(len(machine.labels), 1)
        count = len(machine.labels)
        votes = np.bincount(np.where(scores > 0, first, second),
                            minlength=count)
        if machine.tied_votes == "confidence":
            sums = (np.bincount(first, scores, count)
                    - np.bincount(second, scores, count))
            scores = np.where(votes == votes.max(), sums, -np.inf)
            doubt *= 2 * count
        else:
            scores, doubt = votes, 0
    runner_up, best = np.argsort(scores)[-2:]
    return int(best) if scores[best] - scores[runner_up] > doubt else None


# -----------------------------------------------------------------------------
# Writing
# -----------------------------------------------------------------------------


def _dense(values: Any) -> Any:
    return np.asarray(values.toarray() if sparse.issparse(values) else values,
                      dtype=float)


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


def _scale_lines(mapping: _Map) -> Iterator[str]:
    values = [column.values[0] for column in mapping.columns]
    if any(x.unit or x.scale != _UNSCALED for x in values):
        for value in values:
            yield " ".join(["scale", *map(_number, value.scale)])


def _map_lines(mapping: _Map) -> Iterator[str]:
    yield f"encoded {mapping.encoded}"
    for column in mapping.columns:
        yield from _column_lines(column)
    if mapping.weights is not None:
        yield from _rows((f"project {_number(x)}" for x in mapping.offsets),
                         mapping.weights)


def _column_lines(column: _Column) -> Iterator[str]:
    def line(key: str, vector: Any) -> str:
        return key + "".join(f" {column.targets[k] + 1}:{_number(vector[k])}"
                             for k in np.flatnonzero(vector))

    if not column.targets:
        yield "column unused"
        return
    if column.table is None:
        yield "column numeric"
        if column.unit():
            yield f"unit {_number(column.unit())}"
        for target, value in zip(column.targets, column.values):
            yield f"scale {target + 1} {' '.join(map(_number, value.scale))}"
    else:
        yield "column categorical"
        yield f"category-type {_category_type(column.categories)}"
        for text, place in _spellings(column.categories).items():
            yield from _texts("category", [text])
            yield line("gives", column.table[place])
    if column.unknown is not None:
        yield line("unknown", column.unknown)
    if column.missing is not None:
        yield line("missing", column.missing)


def _spellings(categories: list[Any]) -> dict[str, int]:
    """How data files write the categories, with each one's position.

    A float32 has two spellings: 0.1, and once widened 0.10000000149011612.
    """
    texts = {str(category): i for i, category in enumerate(categories)}
    if _category_type(categories) != "number":
        return texts
    listed = {float(text) for text in texts}
    for place, category in enumerate(categories):
        other = wide = float(category)
        # If a step before the encoder widened it, that shows in the digits.
        if isinstance(category, float) and wide != float(f"{wide:.12g}"):
            narrow = np.float32(wide)
            other = float(str(narrow)) if float(narrow) == wide else wide
        if other not in listed:
            texts[repr(other)] = place
    return texts


def _category_type(categories: list[Any]) -> str:
    if all(isinstance(x, (bool, np.bool_)) for x in categories):
        return "boolean"
    return "number" if _are_numbers(categories) else "text"


def _are_numbers(values: list[Any]) -> bool:
    """Whether they can be told apart as doubles."""
    numbers = (int, float, np.integer, np.floating)
    return (all(isinstance(x, numbers) and type(x) is not bool for x in values)
            and len({float(x) for x in values}) == len(values))


def _label_lines(labels: list[Any]) -> Iterator[str]:
    yield f"label-type {'numeric' if _are_numbers(labels) else 'text'}"
    yield from _texts("label", (
        x.decode(errors="backslashreplace") if isinstance(x, bytes) else str(x)
        for x in labels))


def _machine_lines(machine: _Machine) -> Iterator[str]:
    if machine.zero_score is None:
        yield "scheme one-vs-rest"
    else:
        yield "scheme one-vs-one"
        yield f"zero-score {machine.zero_score}"
        yield f"tied-votes {machine.tied_votes}"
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


def _require_finite(*arrays: Any) -> None:
    for values in arrays:
        _number(np.abs(values).max(initial=0))


def _number(value: Any) -> str:
    if not math.isfinite(value):
        raise ExportError(f"The model holds {value}, which is not finite.")
    text = repr(float(value))
    return text[:-2] if text.endswith(".0") else text


# -----------------------------------------------------------------------------
# The command
# -----------------------------------------------------------------------------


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
    parser.add_argument("--rows", metavar="FILE.csv",
                        help="rows on which the export must agree with the "
                        "model, under a header if its columns have names")
    arguments = parser.parse_args()
    try:
        model = joblib.load(arguments.model)
    except Exception as error:  # Unpickling can raise anything.
        print(f"{arguments.model}: cannot be loaded with pickle or joblib: "
              f"{type(error).__name__}: {error}", file=sys.stderr)
        return 2
    try:
        output = Path(arguments.output)
        for name in (arguments.model, arguments.rows):
            if name and output.exists() and output.samefile(name):
                raise ExportError(f"The output would overwrite {name}.")
        export(model, arguments.output, zero_based=arguments.zero_based,
               feature_names=arguments.feature_names, rows=arguments.rows)
    except (ExportError, OSError) as error:
        print(f"{arguments.model}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
