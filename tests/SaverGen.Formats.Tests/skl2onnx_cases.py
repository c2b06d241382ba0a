"""Convert scikit-learn models with skl2onnx, for Skl2OnnxTests.

Writes NAME.onnx for each model, and cases.json with scikit-learn's answers.
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from skl2onnx import to_onnx
from sklearn.calibration import CalibratedClassifierCV
from sklearn.decomposition import PCA
from sklearn.linear_model import SGDClassifier
from sklearn.model_selection import GridSearchCV, TunedThresholdClassifierCV
from sklearn.multiclass import OneVsOneClassifier as Pairs
from sklearn.multiclass import OneVsRestClassifier as Rest
from sklearn.pipeline import make_pipeline as pipe
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import SVC, LinearSVC, NuSVC

RAW = {SVC: {"raw_scores": True}, Rest: {"raw_scores": True}}


def svc(**options):
    return SVC(gamma=0.3, **options)


def sgd(loss="hinge"):
    return SGDClassifier(loss=loss, alpha=0.1, random_state=0)


def calibrated(model):
    return CalibratedClassifierCV(model, ensemble=False)


def scaled(model):
    return pipe(StandardScaler(), model)


def shapes():
    random = np.random.default_rng(0)
    x = random.normal(size=(450, 3)).astype(np.float32)
    merit = x[:150, 0] + x[:150, 1] + random.normal(size=150) / 2
    two, three = np.digitize(merit, [0.8]), np.digitize(merit, [-0.5, 1])
    noise = random.integers(4, size=150)
    cases = {
        "svc": (scaled(svc()), three),
        "probability": (svc(probability=True, random_state=0), two),
        "linear-2": (LinearSVC(), two),
        "huber-2": (sgd("modified_huber"), two),
        "rest-svc": (Rest(svc()), three),
        "rest-nu": (scaled(Rest(NuSVC(nu=0.3, gamma=0.3))), three),
        "rest-svc-raw": (Rest(svc()), three, {Rest: RAW[Rest]}),
        "rest-pipeline": (Rest(scaled(svc())), three),
        "rest-pipeline-raw": (Rest(scaled(svc())), three, RAW),
        "rest-linear": (Rest(LinearSVC()), three),
        "rest-calibrated": (Rest(calibrated(svc())), three),
        "rest-svc-2": (Rest(svc()), two),
        "rest-svc-2-raw": (Rest(svc()), two, RAW),
        "rest-linear-2": (Rest(LinearSVC()), two),
        "rest-sgd-2": (Rest(sgd()), two),
        "rest-logistic-2": (Rest(sgd("log_loss")), two),
        "calibrated": (scaled(calibrated(svc())), two),
        "calibrated-linear": (calibrated(LinearSVC()), two),
        "calibrated-noise": (calibrated(Rest(svc())), noise),
        "calibrated-pipeline": (calibrated(scaled(svc())), two),
        "calibrated-pipeline-raw": (calibrated(scaled(svc())), two, RAW),
        "calibrated-search": (calibrated(GridSearchCV(svc(), {})), two),
        "calibrated-rest-linear-2": (calibrated(Rest(LinearSVC())), two),
        "pairs": (Pairs(svc()), noise),
        "pairs-linear": (Pairs(LinearSVC()), noise),
        "pairs-pipeline-2": (Pairs(scaled(svc())), two),
        "pairs-search": (Pairs(GridSearchCV(svc(), {})), noise),
        "pairs-search-raw": (Pairs(GridSearchCV(svc(), {})), noise, RAW),
        "pairs-labels": (Pairs(svc()), three + 1),
        "tuned": (TunedThresholdClassifierCV(svc()), two),
        "tuned-scaled": (scaled(TunedThresholdClassifierCV(svc())), two),
    }
    for name, (model, labels, *options) in cases.items():
        yield name, model.fit(x[:150], labels), x[150:], options


def dates():
    """A yyyymmdd column, on which a step in single precision cancels."""
    random = np.random.default_rng(0)
    days, other = random.integers(15, size=3150), random.normal(size=3150)
    x = np.column_stack([20240102 + 2 * days, other])
    labels = days[:150] / 4 + other[:150] > 2
    for name, steps in {
        "rbf": [MinMaxScaler(), SVC()],
        "poly": [MinMaxScaler(), SVC(kernel="poly", coef0=1)],
        "sigmoid": [MinMaxScaler(), SVC(kernel="sigmoid", gamma=1)],
        "linear": [MinMaxScaler(), SVC(kernel="linear")],
        "twice": [MinMaxScaler(), StandardScaler(), SVC()],
        "pca": [MinMaxScaler(), PCA(), SVC()],
        "centred": [StandardScaler(), PCA(), SVC()],
    }.items():
        model = pipe(*steps).fit(x[:150], labels)
        yield f"dates-{name}", model, x[150:].astype(np.float32), []


def main(folder):
    warnings.simplefilter("ignore")
    answers = {}
    for name, model, points, options in [*shapes(), *dates()]:
        graph = to_onnx(model, points[:1], options=dict(*options) or None)
        (folder / f"{name}.onnx").write_bytes(graph.SerializeToString())
        answers[name] = {"points": points.tolist(), "labels": [
            str(int(label)) for label in model.predict(points)]}
    (folder / "cases.json").write_text(json.dumps(answers))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
