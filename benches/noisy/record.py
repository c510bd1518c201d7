"""Runs BoTorch and Optuna on problems.json, and keeps each search's regret and seconds in recorded.json.

Usage: python benches/noisy/record.py [PEER ...], with requirements.txt installed. Searches that are already recorded are
skipped, so it can be stopped and started again. Seconds are those of the processor, on one thread.
"""

import json
import logging
import sys
import time
import warnings
from pathlib import Path

import torch

from simulators import PROBLEMS, Function, simulator

SEEDS = range(1, 21)


def botorch(problem: dict, run: Function, seed: int) -> list[float]:
    """Its default model and noisy log-EI, from a start as large as ours. It recommends the best posterior mean."""
    # This release of torch has dropped a compiler that one of BoTorch's dependencies still asks for.
    torch.jit.script = lambda function: function
    from botorch.acquisition import PosteriorMean, qLogNoisyExpectedImprovement
    from botorch.fit import fit_gpytorch_mll
    from botorch.models import SingleTaskGP
    from botorch.optim import optimize_acqf
    from gpytorch.mlls import ExactMarginalLogLikelihood

    torch.manual_seed(seed)
    dimension = len(problem["box"])
    box = torch.tensor([[0.0] * dimension, [1.0] * dimension], dtype=torch.double)

    def inputs(unit: torch.Tensor) -> list[float]:
        return [low + share * (high - low) for (low, high), share in zip(problem["box"], unit.tolist())]

    start = min(5 * dimension, round(0.3 * problem["budget"]))
    sites = torch.quasirandom.SobolEngine(dimension, scramble=True, seed=seed).draw(start, dtype=torch.double)
    rewards = [-run(inputs(site)) for site in sites]
    while True:
        model = SingleTaskGP(sites, torch.tensor(rewards, dtype=torch.double).unsqueeze(1))
        fit_gpytorch_mll(ExactMarginalLogLikelihood(model.likelihood, model))
        is_last = len(rewards) == problem["budget"]
        acquisition = PosteriorMean(model) if is_last else qLogNoisyExpectedImprovement(model, sites)
        site, _ = optimize_acqf(acquisition, box, q=1, num_restarts=8, raw_samples=256)
        if is_last:
            return inputs(site[0])
        sites = torch.cat([sites, site])
        rewards.append(-run(inputs(site[0])))


def optuna(problem: dict, run: Function, seed: int) -> list[float]:
    """Its GP sampler with its defaults. It recommends its best trial."""
    import optuna

    ranges = {f"x{index + 1}": ends for index, ends in enumerate(problem["box"])}
    study = optuna.create_study(sampler=optuna.samplers.GPSampler(seed=seed))
    study.optimize(
        lambda trial: run([trial.suggest_float(name, *ends) for name, ends in ranges.items()]),
        n_trials=problem["budget"],
    )
    return [study.best_params[name] for name in ranges]


PEERS = {"Optuna": optuna, "BoTorch": botorch}


def main() -> None:
    warnings.filterwarnings("ignore")
    logging.disable(logging.WARNING)
    torch.set_num_threads(1)
    path = Path(__file__).parent / "recorded.json"
    recorded = json.loads(path.read_text()) if path.exists() else {}
    for seed in SEEDS:
        for problem in PROBLEMS:
            for peer in sys.argv[1:] or PEERS:
                searches = recorded.setdefault(problem["name"], {}).setdefault(peer, {"regrets": [], "seconds": []})
                if len(searches["regrets"]) < seed:
                    run, expected, optimum = simulator(problem, seed)
                    began = time.process_time()
                    best = PEERS[peer](problem, run, seed)
                    searches["seconds"].append(round(time.process_time() - began, 2))
                    searches["regrets"].append(float(f"{expected(best) - optimum:.4g}"))
                    path.write_text(json.dumps(recorded, ensure_ascii=False) + "\n")
                    print(peer, problem["name"], seed, searches["regrets"][-1], searches["seconds"][-1], flush=True)


if __name__ == "__main__":
    main()
