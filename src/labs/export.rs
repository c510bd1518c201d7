//! The files that a session writes.

use super::{Download, Session};
use crate::Result;
use crate::figure;
use crate::formats::table::Csv;
use crate::methods::Stop;
use crate::problem::{Evaluation, Problem};
use crate::spec::Node;

/// The inputs and then the outputs, which a run that is still to be made leaves empty.
fn runs_as_csv(problem: &Problem, runs: &[Evaluation], is_made: bool) -> String {
    let inputs = problem.variables().iter().map(|variable| variable.name.as_str());
    let mut csv = Csv::new(inputs.chain(problem.outputs.iter().map(String::as_str)));
    for run in runs {
        run.x.iter().for_each(|&x| csv.number(Some(x)));
        for output in 0..problem.outputs.len() {
            if is_made && run.failed() { csv.text("failed") } else { csv.number(run.y.get(output).copied()) }
        }
        csv.end_row();
    }
    csv.finish()
}

impl Session {
    /// The files that it can write now, apart from its figures.
    pub fn downloads(&self) -> Vec<Download> {
        let has_results = self.lab.exchange().is_some_and(|exchange| !exchange.results().is_empty());
        let is_steered = self.lab.exchange().is_some_and(|exchange| exchange.is_steered());
        let common = [
            ("next.csv", "Next batch as CSV", self.progress().stop == Some(Stop::Waiting) && !is_steered),
            ("data.csv", "Data as CSV", has_results),
            ("report.json", "Report as JSON", true),
        ];
        let offered = common
            .into_iter()
            .filter(|entry| entry.2)
            .map(|(format, label, _)| Download { format, label: label.into() });
        self.lab.downloads().into_iter().chain(offered).collect()
    }

    /// The text of one of its [`Self::downloads`], or of a figure as `figures/ID.svg` or `figures/ID.csv`.
    pub fn export(&self, format: &str) -> Result<String> {
        let refuse = |formats: Vec<String>| {
            Err(Node::new(&format.into(), "format").expected(format!("one of {}", formats.join(", "))))
        };
        if let Some(name) = format.strip_prefix("figures/") {
            let figures = self.figures()?;
            return match name
                .rsplit_once('.')
                .and_then(|(id, extension)| Some((figures.iter().find(|figure| figure.id == id)?, extension)))
            {
                Some((figure, "svg")) => figure::svg(figure),
                Some((figure, "csv")) => Ok(figure::csv(figure)),
                _ => refuse(
                    figures.iter().map(|figure| format!("figures/{}.svg or .csv", figure.id)).collect(),
                ),
            };
        }
        match (
            self.lab.export(format),
            format,
            self.lab.exchange().and_then(|exchange| Some((exchange, exchange.problem()?))),
        ) {
            (Some(text), ..) => Ok(text),
            (_, "report.json", _) => Ok(format!("{:#}\n", self.report()?)),
            (_, "data.csv", Some((exchange, problem))) => {
                Ok(runs_as_csv(&problem, &exchange.results(), true))
            }
            (_, "next.csv", Some((exchange, problem))) => {
                let rows: Vec<Evaluation> =
                    exchange.ask()?.into_iter().map(|x| Evaluation::new(x, Vec::new())).collect();
                Ok(runs_as_csv(&problem, &rows, false))
            }
            _ => refuse(
                self.downloads()
                    .iter()
                    .map(|download| download.format.into())
                    .chain(["figures/ID.svg".into()])
                    .collect(),
            ),
        }
    }
}
