"""Reads a list of {x, y, at} as JSON, and prints hetGPy's 95% interval for a new run at each row of each `at`."""

import json
import sys

import numpy as np
from hetgpy import hetGP


def intervals(sample: dict) -> list[list[float]]:
    model = hetGP()
    model.mle(np.array(sample["x"]), np.array(sample["y"]), covtype="Matern5_2")
    prediction = model.predict(np.array(sample["at"]))
    half_width = 1.96 * np.sqrt(prediction["sd2"] + prediction["nugs"])
    return np.column_stack([prediction["mean"] - half_width, prediction["mean"] + half_width]).tolist()


if __name__ == "__main__":
    print(json.dumps([intervals(sample) for sample in json.load(sys.stdin)]))
