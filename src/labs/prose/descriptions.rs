//! A sentence for each kind of problem and each preset. Their structs are released, and have no field for one.

/// What a `problem.kind` is.
pub fn of_problem(kind: &str) -> Option<&'static str> {
    find(PROBLEMS, kind)
}

/// What a preset shows. Presets of different labs that have the same label share a sentence.
pub fn of_preset(label: &str) -> Option<&'static str> {
    find(PRESETS, label)
}

/// Each line of a table is a name, a colon and a sentence.
fn find(table: &'static str, name: &str) -> Option<&'static str> {
    table.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
}

const PROBLEMS: &str = "\
forrester: A curve with a shallow minimum and a deep one.
branin: A surface with three equal minima.
ackley: A bumpy plain with one narrow funnel, under loud noise.
hartmann6: A function of six inputs with two rival minima.
gp-draw: A function drawn from a Gaussian process with known hyperparameters.
duel: A toy air combat between a blue and a red pilot.
radio: Mobile units share their positions, and must make their batteries last.
p1: A test game of two players, each with one input and a cost that is not convex.
two-equilibria: Both players want to meet at one of two places.
no-equilibrium: One player chases and the other flees, so there is no pure equilibrium.
saddle: A zero-sum game with its equilibrium in the middle.
kink: A zero-sum game with a whole edge of equilibria.
support-time: Two pilots each choose how long to guide a missile.
differential: Four players each pull one point towards their own corner.
heat: Two players estimate the flux and the temperature on a ring's inner edge.
poisson: Customers arrive at random, at a rate that changes.
queue: A queue with a rush hour, whose server can break down.
matrix: A game whose payoffs you can type.
nfg: A game from a file in Gambit's format.
city: Vehicles choose their routes through a city's rush hour.
braess: A small road network in which a short cut slows everybody down.
tntp: A road network from files in the TNTP format.
formula: A formula that you type is run in place of a simulator.
table: The runs come from your own file.
points: The runs are points that you give.
external: You make the runs that the lab asks for, and give it the results.";

const PRESETS: &str = "\
Eight noisy runs: A curve and its error bars, from very little data.
Draw your own: Click to add the runs yourself.
Repeats reveal the noise: Five runs at each site tell noise from signal.
Too short a length-scale: The model learns nothing between the runs.
A rough kernel: The same runs, with a function that is nowhere smooth.
Known hyperparameters: See whether the fit finds the true ones.
Two inputs: The posterior of Branin's function, as a map.
Six inputs: Hartmann's function, shown in slices.
Six decades: An output so wide in range that it needs a logarithm.
Uneven noise: The noise grows from left to right.
Wild runs: One run in ten is an outlier.
Pass or fail: Each run gives only 0 or 1.
Repeats and batches: Each step runs two new sites, twice each.
One run at a time: The classic search, by expected improvement.
Race the algorithm: Choose each run yourself, with the truth hidden.
Loud noise: Five repeats at each site average the noise out.
Automatic RS and MS: The search splits each batch between repeats and new sites.
Thompson sampling: Each site is the minimum of a function drawn from the posterior.
Branin, without noise: A search over two inputs with exact results.
The paper's Ackley: Three repeats of three sites, on the paper's test function.
A toy duel: Tune a pilot's speed and launch delay.
Choose a catalyst: A search over categories, a log scale and whole numbers.
A mixture of three: Three shares that must add up to one.
Under constraints: One limit is on the inputs, and one on an output.
Saddle: The paper's first example, with one equilibrium.
Kink: The paper's second example, with a whole edge of equilibria.
The paper's test: Its sets are narrower, and miss some equilibria.
Missile support: Two pilots each choose how long to guide a missile.
Adaptive steps: Further runs go where they shrink the overlap most.
P1: A test game of two players, with one equilibrium.
Against nature: Choose one input while nature sets the other to the worst case.
Four players: Each pulls one point towards its own corner.
P1 by SUR: Each run is chosen to reduce the uncertainty most.
P1 off the grid: The players may choose any value in their ranges.
The baseline: The players move towards their best replies, with no model.
Two equilibria: Both players want to meet at one of two places.
No pure equilibrium: One player chases and the other flees.
A shared capacity: Two firms choose outputs whose sum is limited.
Tug of war: Four players each pull one point towards their own corner.
…on the paper's strategies: The same game, with 17 strategies for each player.
Heat: Two players estimate what cannot be measured on a ring.
…with a million profiles: The same game at the paper's size, which takes minutes.
Poisson arrivals: Given one arrival so far, how many will there be later?
The paper's 13 slices: The paper's own example, by interpolation.
Too few slices: Straight lines between four slices miss the curves.
Who survives the duel: Given that blue is alive so far, how does the duel end?
A queue that breaks: How a breakdown of the server lengthens the queue.
A power cut: The server breaks down at the same hour in every run.
A state with a memory: Every repair takes equally long, so the state is not Markov.
What if repairs were faster?: A query sets a parameter that the runs varied.
Which model wins where?: Every inference method is scored on held-out runs.
A small town: Guided vehicles learn their routes through a rush hour.
The full city: The same with 16,500 vehicles, as in the paper.
Coordination: Two players start apart, and learn to agree.
Matching pennies: The beliefs spiral in to a mixed equilibrium.
Shapley's cycle: A game in which the beliefs never settle.
Braess's paradox: A short cut slows every selfish driver down.
Radios: Four parameters of a radio protocol are the players.
A radio each: Every unit has four parameters of its own.
A pilot's ten parameters: Each parameter of the duel is a player.";

#[cfg(test)]
mod tests {
    use super::*;
    use crate::labs::{ALL, describe};
    use crate::spec::Control;
    use serde_json::json;

    #[test]
    fn every_preset_and_problem_has_a_sentence_and_no_sentence_is_left_over() {
        let (mut labels, mut kinds) = (Vec::new(), Vec::new());
        for lab in ALL {
            labels.extend(lab.presets.iter().map(|preset| preset.label.to_string()));
            for setting in describe(&json!({"lab": lab.name})).unwrap().settings {
                if let ("problem.kind", Control::Choice { options }) =
                    (setting.path.as_str(), &setting.control)
                {
                    kinds.extend(options.iter().map(|option| option.value.to_string()));
                }
            }
        }
        for (mut names, table) in [(labels, PRESETS), (kinds, PROBLEMS)] {
            names.sort();
            names.dedup();
            assert_eq!(names.iter().find(|name| find(table, name).is_none()), None);
            assert_eq!(names.len(), table.lines().count());
        }
    }
}
