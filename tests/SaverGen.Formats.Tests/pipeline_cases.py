"""Pipelines on a table with named columns, for export_cases.py."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from sklearn.calibration import CalibratedClassifierCV as Calibrated
from sklearn.compose import ColumnTransformer, make_column_transformer as split
from sklearn.decomposition import PCA, TruncatedSVD
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA
from sklearn.feature_selection import RFE, SelectFromModel, SelectKBest
from sklearn.impute import SimpleImputer
from sklearn.linear_model import SGDClassifier
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier
from sklearn.pipeline import FeatureUnion, make_pipeline as pipe, make_union
from sklearn.preprocessing import (MinMaxScaler, Normalizer, OneHotEncoder,
                                   OrdinalEncoder, RobustScaler,
                                   StandardScaler)
from sklearn.svm import SVC, LinearSVC

NUMBERS = ["age", "pay", "debt"]
GROUPS = ["town", "rooms", "owner"]


def table() -> tuple[Any, Any]:
    random = np.random.RandomState(1)
    z = random.randn(300, 3)
    x = pd.DataFrame({
        "id": [f"row {i}" for i in range(300)],
        "age": 40 + 10 * z[:, 0],
        "town": random.choice(["Ås", 'a "b"', "1", "rare"], 300,
                              p=[0.4, 0.3, 0.25, 0.05]),
        "pay": 3000 + 900 * z[:, 1],
        "rooms": random.choice([1, 2, 5], 300),
        "owner": random.rand(300) < 0.5,
        "debt": z[:, 2],
    })
    merit = (z @ [1, 0.7, -0.5] + (x.town == "1") - x.owner + 0.3 * x.rooms
             + 0.3 * random.randn(300))
    return x, np.digitize(merit, [0, 1.2])


def usual(encoder: Any = None, numbers: Any = None) -> Any:
    return split((numbers or StandardScaler(), NUMBERS),
                 (encoder or OneHotEncoder(), GROUPS))


def exported() -> Iterator[tuple[str, Any, Any]]:
    x, y = table()

    def cases(rows: Any, labels: Any, models: dict[str, Any],
              stranger: bool = False) -> Iterator[tuple[str, Any, Any]]:
        tests = rows[150:].copy()
        if stranger:
            tests.loc[::4, "town"] = "new"
            tests.loc[::7, "rooms"] = 9
        for name, model in models.items():
            yield name, model.fit(rows[:150].copy(), labels[:150]), tests

    yield from cases(x, y, {
        "one-hot": pipe(usual(), SVC()),
        "drop-first": pipe(usual(OneHotEncoder(drop="first")), SVC()),
        "ordinal": pipe(usual(OrdinalEncoder()), MinMaxScaler(), SVC()),
        "remainder": pipe(ColumnTransformer(
            [("out", "drop", [0]), ("none", StandardScaler(), []),
             ("town", OneHotEncoder(), [2])], remainder="passthrough",
            transformer_weights={"town": 2}), RobustScaler(), SVC()),
        "two-branches": pipe(split(
            (StandardScaler(), ["age", "rooms"]), (MinMaxScaler(), ["age"]),
            (OneHotEncoder(handle_unknown="ignore"), ["rooms"])), SVC()),
        "selected": pipe(usual(), SelectKBest(k=6),
                         RFE(LinearSVC(dual=False), n_features_to_select=4),
                         SVC()),
        "partly-projected": pipe(usual(numbers=pipe(
            StandardScaler(), PCA(2, whiten=True), MinMaxScaler())), SVC()),
        "projected-twice": pipe(usual(), TruncatedSVD(7, random_state=0),
                                LDA(), SVC()),
        "union": pipe(usual(), make_union(PCA(2), SelectKBest(k=3)), SVC()),
        "frames": pipe(
            split((RobustScaler(), NUMBERS), (OrdinalEncoder(), GROUPS),
                  verbose_feature_names_out=False),
            split((MinMaxScaler(), ["town", "age"]), remainder="passthrough"),
            SVC()).set_output(transform="pandas"),
        "sgd": pipe(usual(), SGDClassifier(random_state=0)),
        "pairs": pipe(usual(), OneVsOneClassifier(SVC(gamma=0.1))),
        "calibrated-rest": pipe(usual(), Calibrated(
            OneVsRestClassifier(SVC()), ensemble=False)),
        "calibrated-pipeline": Calibrated(
            pipe(usual(), LinearSVC(dual=False)), ensemble=False),
    })
    yield from cases(x, y > 1, {
        "calibrated-binary": pipe(usual(), Calibrated(SVC(), ensemble=False)),
        "calibrated-pair": pipe(usual(), Calibrated(
            OneVsOneClassifier(SVC()), ensemble=False)),
    })
    yield from cases(x[NUMBERS], y, {
        "scalers": pipe(RobustScaler(), MinMaxScaler(), SVC()),
        "eigen": pipe(LDA(solver="eigen"), StandardScaler(), SVC()),
        "union-drop": pipe(FeatureUnion(
            [("none", "drop"), ("scaled", StandardScaler())]), SVC()),
        "union-nested": pipe(FeatureUnion([
            ("same", "passthrough"),
            ("inner", FeatureUnion([("none", "drop"), ("pca", pipe(
                "passthrough", PCA(2)))]))]), StandardScaler(), SVC()),
        "in-place": pipe(StandardScaler(copy=False), SVC()),
    })
    chosen = LinearSVC(dual=False).fit(x[NUMBERS], y)
    yield from cases(x[NUMBERS], y, {"prefit": pipe(
        SelectFromModel(chosen, prefit=True), StandardScaler(), SVC())})
    ignoring = OneHotEncoder(handle_unknown="ignore")
    for name, kind in (("half", np.float16), ("single", np.float32)):
        doses = x.assign(dose=np.array([0.1, 0.2, 2], kind)[y])
        yield from cases(doses, y, {
            f"{name}-categories": pipe(split((ignoring, ["dose"])), SVC())})
    for name, rows in {"listed": doses.astype({"dose": "category"}),
                       "object": x.assign(dose=y).astype(object)}.items():
        yield from cases(rows, y, {
            f"{name}-categories": pipe(split((ignoring, ["dose"])), SVC())})
    # Beside a column of doubles, the imputer widens the categories.
    yield from cases(doses, y, {"widened-categories": pipe(split(
        (pipe(SimpleImputer(), ignoring), ["dose", "rooms"])), SVC())})
    yield from cases(x, y, {
        "ignored": pipe(usual(OneHotEncoder(handle_unknown="ignore",
                                            drop="if_binary")), SVC()),
        "infrequent": pipe(usual(OneHotEncoder(
            handle_unknown="infrequent_if_exist", min_frequency=20)), SVC()),
        "coded": pipe(usual(OrdinalEncoder(
            handle_unknown="use_encoded_value", unknown_value=-2)), SVC()),
    }, stranger=True)
    holes = x.copy()
    for start, name in enumerate(["age", "pay", "town", "rooms"]):
        holes.loc[start::6, name] = np.nan
    yield from cases(holes, y, {
        "missing-category": pipe(usual(numbers=pipe(
            StandardScaler(), SimpleImputer(strategy="median"))), SVC()),
        "indicators": pipe(split(
            (pipe(SimpleImputer(add_indicator=True), StandardScaler()),
             NUMBERS),
            (pipe(SimpleImputer(strategy="most_frequent"), OneHotEncoder()),
             ["town", "rooms"])), PCA(6), SVC()),
        "imputed-codes": pipe(
            usual(OrdinalEncoder(), "passthrough"),
            SimpleImputer(add_indicator=True), StandardScaler(), SVC()),
    })


def sampled() -> Iterator[tuple[str, Any, Any]]:
    from imblearn.over_sampling import RandomOverSampler
    from imblearn.pipeline import make_pipeline
    x, y = table()
    model = make_pipeline(usual(), RandomOverSampler(random_state=0), SVC())
    yield "sampler", model.fit(x, y), x


def refused() -> Iterator[tuple[str, Any]]:
    x, y = table()
    models = {
        "normalizer": pipe(usual(numbers=Normalizer()), SVC()),
        "marker": pipe(usual(), SimpleImputer(missing_values=-1), SVC()),
        "scaled-codes": pipe(split((pipe(StandardScaler(), OneHotEncoder()),
                                    ["rooms"])), SVC()),
        "ensemble": pipe(usual(), Calibrated(LinearSVC())),
        "isotonic": pipe(usual(), Calibrated(LinearSVC(), method="isotonic",
                                             ensemble=False)),
        "votes": pipe(usual(), Calibrated(SVC(), ensemble=False)),
        "twice": Calibrated(pipe(usual(), Calibrated(
            LinearSVC(), ensemble=False)), ensemble=False),
        "gammas": pipe(usual(), OneVsOneClassifier(SVC())),
        "changed-step": pipe(usual(), MinMaxScaler(), SVC()),
        "changed-label": pipe(usual(), SVC()),
    }
    for model in models.values():
        model.fit(x, y)
    models["changed-step"][1].transform = lambda rows: rows
    models["changed-label"].predict = lambda rows: np.zeros(len(rows))
    yield from models.items()
    dated = x.assign(day=pd.to_datetime(y, unit="D"))
    yield "dates", pipe(split((OneHotEncoder(), ["day"])), SVC()).fit(dated, y)

    # Far from the origin, a model that is wrong only beside its boundary.
    far = x[NUMBERS] / [10, 900, 1] + 100
    primal = LinearSVC(dual=False, intercept_scaling=1e3)
    for name, svm in (("kernel", SVC(kernel="linear")), ("rbf", SVC()),
                      ("weights", primal)):
        model = pipe(StandardScaler(with_mean=False), svm).fit(far, y > 0)
        svm.predict = lambda rows, svm=svm: svm.decision_function(rows) > 0.02
        yield f"shifted-{name}", model
