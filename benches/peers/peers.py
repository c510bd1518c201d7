"""The Python peers' side of the benchmark. It reads one task as JSON, and prints its seconds and its answer.

Each task prepares its data and returns the work to time, so imports and loading are left out.
"""

import json
import math
import sys
import time
import warnings
from typing import Any, Callable

import numpy as np

Work = Callable[[], Any]


def branin(x: list[float]) -> float:
    valley = x[1] - 5.1 * x[0] ** 2 / (4 * math.pi**2) + 5 * x[0] / math.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(x[0]) + 10 - 5 / (4 * math.pi)


def ackley(x: list[float]) -> float:
    point = np.asarray(x)
    ripple = np.cos(2 * math.pi * point).mean()
    return 20 * (1 - math.exp(-0.2 * math.sqrt((point**2).mean()))) + math.e - math.exp(ripple)


BRANIN_BOX = [(-5.0, 10.0), (0.0, 15.0)]
ACKLEY_BOX = [(-32.768, 32.768), (-12.21, 32.768), (-32.768, 5.14)]


def sklearn_fit(x: list[list[float]], y: list[float]) -> Work:
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

    kernel = ConstantKernel() * Matern([1.0] * len(x[0]), nu=2.5) + WhiteKernel()
    return lambda: GaussianProcessRegressor(kernel).fit(x, y).log_marginal_likelihood_value_


def skopt_branin(seed: int) -> Work:
    from skopt import gp_minimize

    start = {"n_initial_points": 10, "initial_point_generator": "lhs"}
    return lambda: gp_minimize(branin, BRANIN_BOX, n_calls=40, acq_func="EI", noise=1e-10, random_state=seed, **start).fun


def skopt_ackley(seed: int) -> Work:
    from skopt import expected_minimum, gp_minimize

    noise = np.random.default_rng(seed)
    start = {"n_initial_points": 20, "initial_point_generator": "lhs"}

    def work() -> float:
        result = gp_minimize(
            lambda x: ackley(x) + 5 * noise.normal(), ACKLEY_BOX, n_calls=200, acq_func="EI", random_state=seed, **start
        )
        return ackley(expected_minimum(result, random_state=seed)[0])

    return work


def egobox_branin(seed: int) -> Work:
    from egobox import Egor

    def rows(points: np.ndarray) -> np.ndarray:
        return np.array([[branin(x)] for x in points])

    box = [list(side) for side in BRANIN_BOX]
    return lambda: float(Egor(box, n_doe=10).minimize(rows, max_iters=30, seed=seed).result.y_opt[0])


def botorch_fit(x: list[list[float]], y: list[float], at: list[list[float]]) -> Work:
    import torch

    # This release of torch has dropped a compiler that one of BoTorch's dependencies still asks for.
    torch.jit.script = lambda function: function
    from botorch.fit import fit_gpytorch_mll
    from botorch.models import SingleTaskGP
    from gpytorch.mlls import ExactMarginalLogLikelihood

    def fit(sites: list[list[float]], outputs: list[float]) -> list[float]:
        model = SingleTaskGP(torch.tensor(sites, dtype=torch.double), torch.tensor(outputs, dtype=torch.double)[:, None])
        fit_gpytorch_mll(ExactMarginalLogLikelihood(model.likelihood, model))
        return model.posterior(torch.tensor(at, dtype=torch.double)).mean.flatten().tolist()

    # A first, small fit loads what torch imports late.
    fit(x[:20], y[:20])
    return lambda: fit(x, y)


def optuna_branin(seed: int) -> Work:
    import optuna
    import torch  # The sampler would import it while it is timed.

    torch.set_num_threads(1)
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.GPSampler(seed=seed, n_startup_trials=10, deterministic_objective=True)

    def objective(trial: optuna.Trial) -> float:
        return branin([trial.suggest_float(f"x{axis}", *ends) for axis, ends in enumerate(BRANIN_BOX)])

    def work() -> float:
        study = optuna.create_study(sampler=sampler)
        study.optimize(objective, n_trials=40)
        return study.best_value

    return work


def pyagrum_queries(path: str, queries: list[tuple[str, str, int]]) -> Work:
    import pyagrum

    pyagrum.setNumberOfThreads(1)
    engine = pyagrum.LazyPropagation(pyagrum.loadBN(path))

    def answer(asked: str, known: str, state: int) -> list[float]:
        engine.setEvidence({known: state})
        engine.setTargets({asked})
        return engine.posterior(asked).tolist()

    return lambda: [answer(*query) for query in queries]


def nashpy_play(payoffs: list[list[list[float]]], iterations: int) -> Work:
    import nashpy

    game = nashpy.Game(*map(np.array, payoffs))

    def work() -> list[list[float]]:
        start = [np.eye(len(payoffs[0]))[0] for _ in payoffs]
        for counts in game.fictitious_play(iterations, start):
            pass
        return [(own / own.sum()).tolist() for own in counts]

    return work


SEARCHES = [skopt_branin, skopt_ackley, egobox_branin, optuna_branin]
TASKS = {task.__name__: task for task in [sklearn_fit, botorch_fit, *SEARCHES, pyagrum_queries, nashpy_play]}

warnings.simplefilter("ignore")
request = json.load(sys.stdin)
timed = TASKS[request.pop("task")](**request)
started = time.perf_counter()
outcome = timed()
print(json.dumps({"seconds": time.perf_counter() - started, "answer": outcome}))
