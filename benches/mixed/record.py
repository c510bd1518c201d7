"""Runs Ax and Optuna on problems.json, and keeps each search's best feasible value in recorded.json.

Usage: python benches/mixed/record.py [PEER ...], with requirements.txt installed. Searches that are already recorded are
skipped, so it can be stopped and started again. Each peer uses its own defaults, and learns the constraints as outputs.
"""

import json
import logging
import math
import sys
import warnings
from pathlib import Path
from typing import Callable

FOLDER = Path(__file__).parent
SEEDS = range(1, 21)

Inputs = dict[str, float | str]
# Gives the objective and each constraint's excess, which must not be positive.
Simulator = Callable[[Inputs], tuple[float, list[float]]]


def ax(problem: dict, simulate: Simulator, seed: int) -> None:
    import torch

    # This release of torch has dropped a compiler that one of Ax's dependencies still asks for.
    torch.jit.script = lambda function: function
    from ax.api.client import Client
    from ax.api.configs import ChoiceParameterConfig, RangeParameterConfig

    def parameter(variable: dict):
        if "values" in variable:
            return ChoiceParameterConfig(
                name=variable["name"], values=variable["values"], parameter_type="str", is_ordered=False
            )
        kind = "int" if variable.get("type") == "integer" else "float"
        return RangeParameterConfig(
            name=variable["name"], bounds=(variable["min"], variable["max"]), parameter_type=kind
        )

    torch.manual_seed(seed)
    names = [f"excess{index}" for index in range(len(problem["constraints"]))]
    client = Client(random_seed=seed)
    client.configure_experiment(parameters=[parameter(variable) for variable in problem["variables"]])
    client.configure_optimization(objective="-cost", outcome_constraints=[f"{name} <= 0" for name in names])
    for _ in range(problem["budget"]):
        [(trial, inputs)] = client.get_next_trials(max_trials=1).items()
        cost, excesses = simulate(inputs)
        # A standard error of zero says that there is no noise.
        results = {name: (value, 0.0) for name, value in zip(["cost", *names], [cost, *excesses])}
        client.complete_trial(trial_index=trial, raw_data=results)


def optuna_with(sampler: str) -> Callable[[dict, Simulator, int], None]:
    def search(problem: dict, simulate: Simulator, seed: int) -> None:
        import optuna

        def suggest(trial, variable: dict) -> float | str:
            if "values" in variable:
                return trial.suggest_categorical(variable["name"], variable["values"])
            draw = trial.suggest_int if variable.get("type") == "integer" else trial.suggest_float
            return draw(variable["name"], variable["min"], variable["max"])

        def objective(trial) -> float:
            cost, excesses = simulate({variable["name"]: suggest(trial, variable) for variable in problem["variables"]})
            trial.set_user_attr("excesses", excesses)
            return cost

        options = {"seed": seed}
        if problem["constraints"]:
            options["constraints_func"] = lambda trial: trial.user_attrs["excesses"]
        if sampler == "GPSampler":
            options["deterministic_objective"] = True
        study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(**options))
        study.optimize(objective, n_trials=problem["budget"])

    return search


PEERS = {"Optuna TPE": optuna_with("TPESampler"), "Optuna GP": optuna_with("GPSampler"), "Ax": ax}


def best_feasible_value(peer: str, problem: dict, seed: int) -> float | None:
    feasible: list[float] = []

    def simulate(inputs: Inputs) -> tuple[float, list[float]]:
        scope = {"sin": math.sin, "cos": math.cos, "pi": math.pi}
        for variable in problem["variables"]:
            value = inputs[variable["name"]]
            scope[variable["name"]] = variable["values"].index(value) if "values" in variable else value
        # The formulas are written so that Python and the lab read them alike.
        cost, *excesses = [float(eval(text, scope)) for text in [problem["objective"], *problem["constraints"]]]
        if all(excess <= 0 for excess in excesses):
            feasible.append(cost)
        return cost, excesses

    PEERS[peer](problem, simulate, seed)
    return min(feasible, default=None)


def main() -> None:
    warnings.filterwarnings("ignore")
    logging.disable(logging.WARNING)
    problems = json.loads((FOLDER / "problems.json").read_text())
    path = FOLDER / "recorded.json"
    recorded = json.loads(path.read_text()) if path.exists() else {}
    for peer in sys.argv[1:] or PEERS:
        for seed in SEEDS:
            for problem in problems:
                values = recorded.setdefault(problem["name"], {}).setdefault(peer, [])
                if len(values) < seed:
                    values.append(best_feasible_value(peer, problem, seed))
                    path.write_text(json.dumps(recorded) + "\n")
                    print(peer, problem["name"], seed, values[-1], flush=True)


if __name__ == "__main__":
    main()
