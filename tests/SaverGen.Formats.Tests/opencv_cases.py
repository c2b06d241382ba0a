"""Trains models with OpenCV, and predicts with them, for OpenCvPeerTests.

opencv_cases.py train FOLDER
opencv_cases.py predict MODEL POINTS.csv
"""

import sys
from pathlib import Path

import cv2
import numpy as np

LABELS = np.array([7, -2, 30, 4], np.int32)
ENDINGS = ["xml", "yml", "json", "xml.gz", "yml.gz"]


def train(kind, kernel, classes, features=5, degree=3, offset=0):
    random = np.random.default_rng(classes)
    positions = np.arange(90) % classes
    centres = random.normal(size=(classes, features))
    points = centres[positions] + random.normal(size=(90, features)) + offset
    svm = cv2.ml.SVM_create()
    svm.setType(getattr(cv2.ml, "SVM_" + kind))
    svm.setKernel(getattr(cv2.ml, "SVM_" + kernel))
    svm.setGamma(0.3)
    svm.setCoef0(1)
    svm.setDegree(degree)
    svm.setNu(0.4)
    svm.setP(0.1)
    svm.train(points.astype(np.float32), cv2.ml.ROW_SAMPLE, LABELS[positions])
    return svm


def train_sgd():
    points = np.random.default_rng(0).normal(size=(90, 3)).astype(np.float32)
    labels = np.sign(points.sum(axis=1, keepdims=True) - 0.5)
    svm = cv2.ml.SVMSGD_create()
    svm.setOptimalParameters()
    svm.train(points, cv2.ml.ROW_SAMPLE, labels)
    return svm


def train_inseparable():
    """Two coefficients reach C, which 4.13 and later write as digits alone."""
    svm = cv2.ml.SVM_create()
    svm.setC(2**31 + 8)
    svm.setTermCriteria((cv2.TERM_CRITERIA_MAX_ITER, 100000, 0))
    svm.train(np.float32([[0], [1], [1], [2]]), cv2.ml.ROW_SAMPLE,
              LABELS[[0, 0, 1, 1]])
    return svm


def models():
    yield "svmsgd", train_sgd()
    for kernel in ["LINEAR", "POLY", "RBF"]:
        for kind in ["C_SVC", "NU_SVC"]:
            for classes in [2, 4]:
                name = f"{kind}-{kernel}-{classes}"
                yield name, train(kind, kernel, classes)
        yield f"ONE_CLASS-{kernel}-1", train("ONE_CLASS", kernel, 1, offset=2)
    yield "one-feature", train("C_SVC", "RBF", 2, features=1)
    yield "large-numbers", train_inseparable()
    yield "unscaled", train("C_SVC", "RBF", 2, offset=2e6)
    yield "fractional", train("C_SVC", "POLY", 2, degree=1.5, offset=9)
    for kernel in ["SIGMOID", "CHI2", "INTER"]:
        yield kernel, train("C_SVC", kernel, 2, offset=5)
    for kind in ["EPS_SVR", "NU_SVR"]:
        yield kind, train(kind, "RBF", 2)


def save_all(folder):
    for name, svm in models():
        for ending in ENDINGS:
            svm.save(str(folder / f"{name}.{ending}"))
        for ending in ENDINGS[:3]:
            svm.save(str(folder / f"{name}.64.{ending}?base64"))
    bayes = cv2.ml.NormalBayesClassifier_create()
    bayes.train(np.eye(4, dtype=np.float32), cv2.ml.ROW_SAMPLE, LABELS)
    bayes.save(str(folder / "bayes.xml"))


def predict(model, points):
    rows = np.loadtxt(points, delimiter=",", ndmin=2).astype(np.float32)
    is_sgd = Path(model).name.startswith("svmsgd")
    svm = (cv2.ml.SVMSGD_load if is_sgd else cv2.ml.SVM_load)(model)
    for label in svm.predict(rows)[1].ravel():
        print(int(label))


if __name__ == "__main__":
    if sys.argv[1] == "train":
        save_all(Path(sys.argv[2]))
    else:
        predict(*sys.argv[2:])
