//! The files that a session writes.

use super::{Download, Session};
use crate::figure;
use crate::formats::table::Csv;
use crate::methods::Stop;
use crate::problem::{Evaluation, Problem};
use crate::spec::Node;
use crate::{Error, Result};

/// Writes a row for each run: its inputs, its outputs and, if `has_errors`, their standard errors. Runs that are not
/// made yet have empty outputs.
fn runs_as_csv(problem: &Problem, runs: &[Evaluation], is_made: bool, has_errors: bool) -> String {
    let errors: Vec<String> =
        problem.outputs.iter().filter(|_| has_errors).map(|output| format!("{output}_stderr")).collect();
    let inputs = problem.variables().iter().map(|variable| &variable.name);
    let mut csv = Csv::new(inputs.chain(&problem.outputs).chain(&errors).map(String::as_str));
    for run in runs {
        for (domain, &x) in problem.space().domains().iter().zip(&run.x) {
            match domain.category(x) {
                Some(name) => csv.text(name),
                None => csv.number(Some(x)),
            }
        }
        for output in 0..problem.outputs.len() {
            if is_made && run.failed() { csv.text("failed") } else { csv.number(run.y.get(output).copied()) }
        }
        for output in 0..errors.len() {
            csv.number(run.variance.get(output).map(|variance| variance.sqrt()));
        }
        csv.end_row();
    }
    csv.finish()
}

/// The error for a format that is not among these.
fn unknown_format(format: &str, formats: &[String]) -> Error {
    Node::new(&format.into(), "format").expected(format!("one of {}", formats.join(", ")))
}

impl Session {
    /// The files that the session can write now, apart from its figures.
    pub fn downloads(&self) -> Vec<Download> {
        let has_results = self.lab.exchange().is_some_and(|exchange| !exchange.results().is_empty());
        let is_steered = self.lab.exchange().is_some_and(|exchange| exchange.is_steered());
        let common = [
            ("next.csv", "Next batch as CSV", self.progress().stop == Some(Stop::Waiting) && !is_steered),
            ("data.csv", "Data as CSV", has_results),
            ("report.json", "Report as JSON", true),
        ];
        let mut downloads = self.lab.downloads();
        for (format, label, is_available) in common {
            if is_available {
                downloads.push(Download { format, label: label.into() });
            }
        }
        downloads
    }

    /// The text of one of its [`Self::downloads`], or of a figure as `figures/ID.svg` or `figures/ID.csv`.
    pub fn export(&self, format: &str) -> Result<String> {
        if let Some(name) = format.strip_prefix("figures/") {
            let figures = self.figures()?;
            let (id, extension) = name.rsplit_once('.').unwrap_or((name, ""));
            return match (figures.iter().find(|figure| figure.id == id), extension) {
                (Some(figure), "svg") => figure::svg(figure),
                (Some(figure), "csv") => Ok(figure::csv(figure)),
                _ => {
                    let formats: Vec<String> =
                        figures.iter().map(|figure| format!("figures/{}.svg or .csv", figure.id)).collect();
                    Err(unknown_format(format, &formats))
                }
            };
        }
        if let Some(text) = self.lab.export(format) {
            return Ok(text);
        }
        if format == "report.json" {
            return Ok(format!("{:#}\n", self.report()?));
        }
        if let Some(exchange) = self.lab.exchange()
            && let Some(problem) = exchange.problem()
        {
            let results = exchange.results();
            let has_errors =
                exchange.outside_outputs().is_some() && results.iter().any(|run| !run.variance.is_empty());
            if format == "data.csv" {
                return Ok(runs_as_csv(&problem, &results, true, has_errors));
            }
            if format == "next.csv" {
                let rows: Vec<Evaluation> =
                    exchange.ask()?.into_iter().map(|x| Evaluation::new(x, Vec::new())).collect();
                return Ok(runs_as_csv(&problem, &rows, false, has_errors));
            }
        }
        let mut formats: Vec<String> =
            self.downloads().iter().map(|download| download.format.into()).collect();
        formats.push("figures/ID.svg".into());
        Err(unknown_format(format, &formats))
    }
}
