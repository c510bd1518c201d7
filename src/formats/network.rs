//! Writes a network as Hugin .net, GeNIe .xdsl or BIF.
//!
//! All three use the same identifiers. A node is its variable's name and the number of its slice, as
//! `arrivals_3`. Any character but an ASCII letter or digit becomes `_`, a name that would not start with
//! a letter gets an `s` in front, and one that is taken gets a number behind.

use crate::methods::dbn::{Network, outcomes};

/// A file format for networks.
#[derive(Clone, Copy)]
pub struct Format {
    /// How a file's name ends.
    pub extension: &'static str,
    /// Its name for the user.
    pub label: &'static str,
    /// Gives the text of the file.
    pub write: fn(&Network) -> String,
}

/// Every format in which a network can be written.
pub const FORMATS: [Format; 3] = [
    Format { extension: "net", label: "Hugin .net", write: hugin },
    Format { extension: "xdsl", label: "GeNIe .xdsl", write: genie },
    Format { extension: "bif", label: "BIF", write: bif },
];

/// Words that Hugin's or BIF's grammar keeps for itself.
const RESERVED: &str =
    "network variable probability property type discrete default table net node potential class data states";

/// A distinct identifier for each name, which all three formats accept.
fn identifiers<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut taken: Vec<String> = Vec::new();
    for name in names {
        let mut plain = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        if !plain.starts_with(|first: char| first.is_ascii_alphabetic()) {
            plain.insert(0, 's');
        }
        let is_free = |name: &String| !taken.contains(name) && RESERVED.split(' ').all(|word| word != name);
        let numbered = (2..).map(|number| format!("{plain}_{number}"));
        let free = [plain.clone()].into_iter().chain(numbered).find(is_free);
        taken.extend(free);
    }
    taken
}

/// What all three formats write about one node.
struct Entry<'a> {
    id: String,
    /// The user's own name, and the time. It goes in a comment, as some readers take a label for the identifier.
    label: String,
    states: Vec<String>,
    parents: Vec<usize>,
    table: &'a [f64],
    /// Where an editor draws it, in pixels.
    position: (usize, usize),
}

fn entries(network: &Network) -> Vec<Entry<'_>> {
    let names = identifiers(network.variables.iter().map(|variable| &variable.name));
    let entry = |index: usize| {
        let node = &network.nodes[index];
        let name = network.variables[node.variable].name.replace(char::is_control, " ");
        Entry {
            id: format!("{}_{}", names[node.variable], node.slice),
            label: format!("{name} at {}", network.slices[node.slice]),
            states: identifiers(network.states(index)),
            parents: node.parents.clone(),
            table: &node.table,
            position: (40 + 160 * node.slice, 40 + 110 * node.variable),
        }
    };
    (0..network.nodes.len()).map(entry).collect()
}

fn parent_ids(entries: &[Entry], entry: &Entry, separator: &str) -> String {
    entry.parents.iter().map(|&parent| entries[parent].id.as_str()).collect::<Vec<_>>().join(separator)
}

/// Writes numbers in the form that every reader takes: always with a point, and never with an exponent.
fn numbers(values: &[f64], separator: &str) -> String {
    let text = |value: &f64| if value.fract() == 0.0 { format!("{value}.0") } else { value.to_string() };
    values.iter().map(text).collect::<Vec<_>>().join(separator)
}

fn hugin(network: &Network) -> String {
    fn nested(values: &[f64], sizes: &[usize]) -> String {
        let Some((size, rest)) = sizes.split_first() else { return format!("( {} )", numbers(values, " ")) };
        let parts: Vec<String> = values.chunks(values.len() / size).map(|part| nested(part, rest)).collect();
        format!("({})", parts.join("\n\t"))
    }
    let entries = entries(network);
    let mut text = String::from("net\n{\n    node_size = (120 40);\n}\n");
    for Entry { id, label, states, position: (x, y), .. } in &entries {
        // Readers disagree about escapes in a string.
        let label = label.replace(['"', '\\'], "'");
        let states = states.join("\" \"");
        text += &format!(
            "\nnode {id}\n{{\n    label = \"{id}\";\n    HR_Desc = \"{label}\";\n    position = ({x} {y});\n    states = (\"{states}\");\n}}\n"
        );
    }
    for entry in &entries {
        let bar = if entry.parents.is_empty() { "" } else { " | " };
        let parents = parent_ids(&entries, entry, " ");
        let data = nested(entry.table, &network.sizes(&entry.parents));
        text += &format!("\npotential ({}{bar}{parents})\n{{\n    data = {data};\n}}\n", entry.id);
    }
    text
}

/// The last parent changes fastest, as in GeNIe and pgmpy. pyAgrum reads the parents the other way round.
fn genie(network: &Network) -> String {
    let entries = entries(network);
    let mut nodes = String::new();
    let mut layout = String::new();
    for entry in network.ordered().map(|node| &entries[node]) {
        let Entry { id, position: (x, y), .. } = entry;
        nodes += &format!("\t\t<cpt id=\"{id}\">\n");
        for state in &entry.states {
            nodes += &format!("\t\t\t<state id=\"{state}\" />\n");
        }
        if !entry.parents.is_empty() {
            nodes += &format!("\t\t\t<parents>{}</parents>\n", parent_ids(&entries, entry, " "));
        }
        nodes += &format!("\t\t\t<probabilities>{}</probabilities>\n\t\t</cpt>\n", numbers(entry.table, " "));
        let label = entry.label.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        layout += &format!(
            "\t\t\t<node id=\"{id}\">\n\t\t\t\t<name>{id}</name>\n\t\t\t\t<interior color=\"ffffff\" />\n\
             \t\t\t\t<outline color=\"0068ad\" />\n\t\t\t\t<font color=\"000000\" name=\"Arial\" size=\"8\" />\n\
             \t\t\t\t<position>{x} {y} {} {}</position>\n\t\t\t\t<comment>{label}</comment>\n\t\t\t</node>\n",
            x + 120,
            y + 50
        );
    }
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<smile version=\"1.0\" id=\"dbn\" numsamples=\"10000\">\n\
         \t<nodes>\n{nodes}\t</nodes>\n\t<extensions>\n\t\t<genie version=\"1.0\" app=\"Blackbox Lab\" name=\"dbn\">\n\
         {layout}\t\t</genie>\n\t</extensions>\n</smile>\n"
    )
}

fn bif(network: &Network) -> String {
    let entries = entries(network);
    let mut text = String::from("network dbn {\n}\n");
    for Entry { id, states, .. } in &entries {
        text += &format!(
            "variable {id} {{\n\ttype discrete [ {} ] {{ {} }};\n}}\n",
            states.len(),
            states.join(", ")
        );
    }
    for entry in &entries {
        if entry.parents.is_empty() {
            text +=
                &format!("probability ( {} ) {{\n\ttable {};\n}}\n", entry.id, numbers(entry.table, ", "));
            continue;
        }
        // Readers disagree about the order of a bare table, so each row names its parents' states.
        text += &format!("probability ( {} | {} ) {{\n", entry.id, parent_ids(&entries, entry, ", "));
        let sizes = network.sizes(&entry.parents);
        for (row, states) in entry.table.chunks(entry.states.len()).zip(outcomes(&sizes)) {
            let names = entry
                .parents
                .iter()
                .zip(states)
                .map(|(&parent, state)| entries[parent].states[state].as_str());
            text += &format!("\t({}) {};\n", names.collect::<Vec<_>>().join(", "), numbers(row, ", "));
        }
        text += "}\n";
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::dbn::Structure;
    use crate::problem::{Change, StateVariable, Traces};

    #[test]
    fn a_users_text_stays_text_and_identifiers_stay_distinct() {
        let variable = StateVariable::new("<b>\"x\"&", &["a b", "a-b", "1", "table"]);
        let mut traces = Traces::new(vec![variable], (0.0, 1.0)).unwrap();
        traces.push(&[0], &[Change { time: 0.5, variable: 0, state: 2 }]).unwrap();
        let network = Network::learn(&traces, &[0.0, 1.0], &Structure::usual(1)).unwrap();
        assert!(genie(&network).contains("<comment>&lt;b&gt;\"x\"&amp; at 1</comment>"));
        assert!(hugin(&network).contains("HR_Desc = \"<b>'x'& at 1\";"));
        assert!(
            bif(&network)
                .contains("variable s_b__x___1 {\n\ttype discrete [ 4 ] { a_b, a_b_2, s1, table_2 };")
        );
        assert!(bif(&network).contains("(a_b) 0.0, 0.0, 1.0, 0.0;"));
    }
}
