#!/usr/bin/env python3
"""Write the models whose build times docs/performance.md gives.

Needs scikit-learn and Debian's dataset-fashion-mnist. Training on all 60,000
images takes most of an hour.
"""

import argparse
import gzip
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.svm import SVC

from savergen_export import export

FASHION = Path("/usr/share/datasets/fashion-mnist")


def idx_values(name: str, header_bytes: int) -> Any:
    data = gzip.decompress((FASHION / name).read_bytes())
    return np.frombuffer(data, np.uint8, offset=header_bytes)


def train_fashion(path: Path) -> None:
    images = idx_values("train-images-idx3-ubyte.gz", 16).reshape(-1, 784)
    labels = idx_values("train-labels-idx1-ubyte.gz", 8)
    model = SVC(gamma=0.05, C=5, cache_size=3000)
    export(model.fit(images / 255, labels), path)


def write_distinct(path: Path, millions: float, features: int) -> None:
    """An RBF model in SAVer's format whose values are all different."""
    each = round(millions * 1e6 / features / 2)
    random = np.random.default_rng(0)
    with path.open("w") as file:
        print("ovo", features, 2, "rbf", 0.01, "a", each, "b", each, file=file)
        print(*random.random(each), *-random.random(each), file=file)
        np.savetxt(file, random.random((2 * each, features)), fmt="%.17g")
        print(0.5, file=file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["fashion", "distinct"])
    parser.add_argument("output", type=Path)
    parser.add_argument("--millions", type=float, default=5,
                        help="how many distinct values (default: 5)")
    parser.add_argument("--features", type=int, default=500,
                        help="how many of them a vector has (default: 500)")
    options = parser.parse_args()
    if options.kind == "fashion":
        train_fashion(options.output)
    else:
        write_distinct(options.output, options.millions, options.features)


if __name__ == "__main__":
    main()
