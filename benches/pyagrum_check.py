"""Compares STEM.json, a report, with pyAgrum's inference on STEM.net, STEM.xdsl and STEM.bif."""

import json
import re
import sys
from pathlib import Path

import pyagrum

TOLERANCE = 1e-6


def worst_gap(report: dict, network: pyagrum.BayesNet) -> float:
    states = {variable["name"]: variable["states"] for variable in report["variables"]}

    def node(moment: dict) -> str:
        return f"{moment['variable']}_{report['slices'].index(moment['time'])}"

    def assignment(moments: list[dict], names: list[str]) -> dict[str, int]:
        return {node(moment): states[moment["variable"]].index(name) for moment, name in zip(moments, names)}

    gaps = []
    for answer in report["answers"]:
        ask, given = answer["query"]["ask"], answer["query"]["given"]
        targets = {node(moment) for moment in ask}
        engine = pyagrum.LazyPropagation(network)
        engine.setEvidence(assignment(given, [moment["state"] for moment in given]))
        engine.addJointTarget(targets)
        posterior = engine.jointPosterior(targets)
        for names, ours in zip(answer["states"], answer["probabilities"]):
            gaps.append(abs(posterior[assignment(ask, names)] - ours))
    return max(gaps, key=lambda gap: gap if gap == gap else float("inf"))


def load(path: Path) -> tuple[pyagrum.BayesNet, str]:
    """In an .xdsl table the last parent changes fastest, but pyAgrum takes the first to. Where a node has
    several, it gets a copy whose lists of parents are reversed. The numbers stay as they are."""
    text = path.read_text()
    turned = re.sub(r"(?<=<parents>)[^<]+", lambda found: " ".join(reversed(found[0].split())), text)
    network = pyagrum.loadBN(str(path))
    if turned == text:
        return network, ""
    copy = path.with_stem(f"{path.stem}-turned")
    copy.write_text(turned)
    return pyagrum.loadBN(str(copy)), " (with its parents reversed)"


def main(stem: Path) -> None:
    report = json.loads(stem.with_suffix(".json").read_text())
    for suffix in [".net", ".xdsl", ".bif"]:
        network, remark = load(stem.with_suffix(suffix))
        gap = worst_gap(report, network)
        print(f"{stem.name}{suffix}{remark}: {len(report['answers'])} queries, worst gap {gap:.1e}")
        if not gap <= TOLERANCE:
            sys.exit(f"That is past {TOLERANCE}.")


main(Path(sys.argv[1]))
