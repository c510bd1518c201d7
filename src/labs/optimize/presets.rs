//! The experiments that the lab's page offers.

use crate::labs::Preset;

pub(super) const ALL: &[Preset] = &[
    Preset {
        label: "Repeats and batches",
        spec: r#"{"version": 2, "repeats": 2, "points": 2, "budget": 45, "steps": 0}"#,
    },
    Preset { label: "One run at a time", spec: r#"{"version": 2, "steps": 0}"# },
    Preset { label: "Race the algorithm", spec: r#"{"version": 2, "race": true, "budget": 10}"# },
    Preset {
        label: "Loud noise",
        spec: r#"{"version": 2, "problem": {"noise_sd": 3}, "repeats": 5, "budget": 80, "steps": 0}"#,
    },
    Preset {
        label: "Automatic RS and MS",
        spec: r#"{"version": 2, "problem": {"noise_sd": 3}, "repeats": "auto", "batch": 8, "budget": 85, "steps": 0}"#,
    },
    Preset {
        label: "Six decades",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "10^(3 + 3 * sin(7 * x)) * exp(0.1 * normal())"}, "initial": 6, "budget": 25, "steps": 0}"#,
    },
    Preset {
        label: "Uneven noise",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "sin(11 * x) + 0.3 * x + (0.03 + x^2) * normal()"}, "initial": 40, "points": 2, "budget": 70, "steps": 0}"#,
    },
    Preset {
        label: "Wild runs",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "sin(7 * x) + 0.1 * normal() + bernoulli(0.1) * normal(0, 3)"}, "initial": 20, "steps": 0}"#,
    },
    Preset {
        label: "Pass or fail",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "goal": "max", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "bernoulli(0.9 * exp(-20 * (x - 0.6)^2))"}, "initial": 20, "points": 4, "budget": 80, "steps": 0}"#,
    },
    Preset {
        label: "Thompson sampling",
        spec: r#"{"version": 2, "acquisition": "thompson", "points": 4, "budget": 45, "steps": 0}"#,
    },
    Preset {
        label: "Branin, without noise",
        spec: r#"{"version": 2, "problem": "branin", "model": {"kernel": "squared-exponential"}, "steps": 0}"#,
    },
    Preset {
        label: "The paper's Ackley",
        spec: r#"{"version": 2, "problem": "ackley", "repeats": 3, "points": 3, "model": {"kernel": "matern32"}, "steps": 0}"#,
    },
    Preset {
        label: "A toy duel",
        spec: r#"{"version": 2, "problem": "duel", "repeats": 3, "points": 3, "steps": 0}"#,
    },
    Preset {
        label: "Six inputs",
        spec: r#"{"version": 2, "problem": "hartmann6", "points": 2, "steps": 0}"#,
    },
    Preset {
        label: "Choose a catalyst",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "goal": "max", "noise_sd": 1,
                "variables": [{"name": "catalyst", "values": ["Pd", "Ni", "Cu"]},
                    {"name": "concentration", "min": 0.001, "max": 1, "scale": "log"},
                    {"name": "cycles", "min": 1, "max": 8, "type": "integer"}],
                "outputs": "(70 + 45 * catalyst - 25 * catalyst^2) * exp(-(log10(concentration) + 2.2 - 0.6 * catalyst)^2 / 2 - (cycles - 4 - catalyst)^2 / 30)"},
                "initial": 9, "points": 3, "budget": 36, "steps": 0}"#,
    },
    Preset {
        label: "A mixture of three",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "goal": "max", "noise_sd": 0.1,
                "variables": [{"name": "water", "min": 0, "max": 1}, {"name": "ethanol", "min": 0, "max": 1},
                    {"name": "acetone", "min": 0, "max": 1}],
                "outputs": "2 * water + 5 * ethanol + 4 * acetone + 9 * water * ethanol - 3 * ethanol * acetone + 40 * water * ethanol * acetone",
                "constraints": ["water + ethanol + acetone == 1"]},
                "budget": 20, "steps": 0}"#,
    },
    Preset {
        label: "Under constraints",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "goal": "max", "noise_sd": 0.2,
                "variables": [{"name": "temperature", "min": 20, "max": 100}, {"name": "hours", "min": 1, "max": 10}],
                "outputs": ["100 * (1 - exp(-hours * exp((temperature - 70) / 30) / 5))", "exp((temperature - 40) / 15) + hours / 4"],
                "constraints": ["temperature * hours <= 450", "f2 <= 10"]},
                "budget": 20, "steps": 0}"#,
    },
];
