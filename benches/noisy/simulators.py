"""The problems of problems.json as Python simulators, all to be minimised.

As a program it serves SimOpt's to table.mjs. Each line of its input is {name, x, seed, wants_truth}. It answers
with one run, or with {expected, optimum}. A seed that it has not just seen starts new random streams.
"""

import json
import math
import random
import sys
from pathlib import Path
from typing import Callable

import numpy as np
from mrg32k3a.mrg32k3a import MRG32k3a
from scipy import integrate, special, stats
from simopt.models.cntnv import CntNV
from simopt.models.paramesti import ParameterEstimation

PROBLEMS: list[dict] = json.loads((Path(__file__).parent / "problems.json").read_text())

Function = Callable[[list[float]], float]


def newsvendor_cost(x: list[float]) -> float:
    """Minus the expected profit. A unit costs 5, sells for 9 and is salvaged for 1, and demand is Burr(2, 20)."""
    sold, _ = integrate.quad(lambda demand: (1 + demand**2) ** -20, 0, x[0])
    return 4 * x[0] - 8 * sold


def estimation_cost(x: list[float]) -> float:
    """Minus the expected log-likelihood, where y2 is gamma(5) and y1 is gamma(2 y2)."""

    def given(y2: float) -> float:
        of_y1 = -2 * y2 + (x[0] * y2 - 1) * special.digamma(2 * y2) - special.gammaln(x[0] * y2)
        return of_y1 - y2 + (x[1] - 1) * np.log(y2) - special.gammaln(x[1])

    return -integrate.quad(lambda y2: given(y2) * stats.gamma.pdf(y2, 5), 0, 60)[0]


# The model, its factors at a point, its response, the expected cost, and where that is least.
SIMOPT = {
    "newsvendor": (CntNV, lambda x: {"order_quantity": max(x[0], 1e-9)}, "profit", newsvendor_cost, [math.sqrt(2**0.05 - 1)]),
    "estimation": (ParameterEstimation, lambda x: {"x": list(x)}, "loglik", estimation_cost, [2, 5]),
}


def simulator(problem: dict, seed: int) -> tuple[Function, Function, float]:
    """One run at a point, the expected output at a point, and the least expected output."""
    if "simulator" in problem:
        model_class, factors, response, expected, optimum = SIMOPT[problem["simulator"]]
        streams = [MRG32k3a(s_ss_sss_index=[seed, index, 0]) for index in range(model_class.n_rngs)]

        def replicate(x: list[float]) -> float:
            model = model_class(factors(x))
            model.before_replicate(streams)
            try:
                return -float(model.replicate()[0][response])
            except OverflowError:
                # The gamma function overflows for a rare draw, which is drawn again.
                return replicate(x)

        return replicate, expected, expected(optimum)

    stream = random.Random(seed)
    names = {"exp": math.exp, "cos": math.cos, "pi": math.pi}
    names |= {"normal": lambda: stream.gauss(0, 1), "bernoulli": lambda share: stream.random() < share}

    # The formulas are written so that Python and the lab read them alike.
    def expected(x: list[float]) -> float:
        return eval(problem["expected"], names | {f"x{index + 1}": value for index, value in enumerate(x)})

    def run(x: list[float]) -> float:
        inputs = {f"x{index + 1}": value for index, value in enumerate(x)}
        return float(eval(problem["run"], names | inputs | {"f": expected(x)}))

    return run, expected, problem["optimum"]


def serve() -> None:
    started = None
    for line in sys.stdin:
        request = json.loads(line)
        if started != (request["name"], request["seed"]):
            started = (request["name"], request["seed"])
            problem = next(problem for problem in PROBLEMS if problem["name"] == request["name"])
            run, expected, optimum = simulator(problem, request["seed"])
        if request["wants_truth"]:
            print(json.dumps({"expected": expected(request["x"]), "optimum": optimum}), flush=True)
        else:
            print(json.dumps(run(request["x"])), flush=True)


if __name__ == "__main__":
    serve()
