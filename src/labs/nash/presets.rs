//! The experiments that the lab's page offers.

use crate::labs::Preset;

pub(super) const ALL: &[Preset] = &[
    Preset { label: "P1", spec: r#"{"version": 2, "steps": 0}"# },
    Preset { label: "P1 by SUR", spec: r#"{"version": 2, "criterion": "sur", "steps": 0}"# },
    Preset {
        label: "P1 off the grid",
        spec: r#"{"version": 2, "design": "continuous", "budget": 30, "steps": 0}"#,
    },
    Preset { label: "Race the algorithm", spec: r#"{"version": 2, "race": true, "budget": 12}"# },
    Preset { label: "The baseline", spec: r#"{"version": 2, "criterion": "fixed-point", "steps": 0}"# },
    Preset { label: "Two equilibria", spec: r#"{"version": 2, "problem": "two-equilibria", "steps": 0}"# },
    Preset {
        label: "No pure equilibrium",
        spec: r#"{"version": 2, "problem": "no-equilibrium", "steps": 0}"#,
    },
    Preset {
        label: "A shared capacity",
        spec: r#"{"version": 2, "problem": {"kind": "formula", "outputs": ["first = x * (9 - x - y)", "second = y * (12 - x - y)"], "goal": "max", "constraints": ["x + y <= 5"]}, "budget": 25, "steps": 0}"#,
    },
    Preset {
        label: "Tug of war",
        spec: r#"{"version": 2, "problem": "differential", "design": "continuous", "initial": 50, "budget": 100, "steps": 0}"#,
    },
    Preset {
        label: "…on the paper's strategies",
        spec: r#"{"version": 2, "problem": "differential", "steps": 0}"#,
    },
    Preset {
        label: "Heat",
        spec: r#"{"version": 2, "problem": {"kind": "heat", "coefficients": 4}, "strategies": 300, "initial": 20, "budget": 300, "simulated": 256, "steps": 0}"#,
    },
    Preset {
        label: "…with a million profiles",
        spec: r#"{"version": 2, "problem": "heat", "criterion": "sur", "steps": 0}"#,
    },
];
