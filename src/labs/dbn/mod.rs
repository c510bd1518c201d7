//! The lab `dbn`: what-if questions at any time, from simulation traces.

mod details;
mod figures;
mod model;
mod names;
mod parts;
mod report;
mod runs;
mod spec;

use super::{Cache, Download, Edit, Kind, Lab, Patch, Preset};
use crate::figure::Figure;
use crate::formats::network::FORMATS;
use crate::formats::table::traces;
use crate::methods::dbn::{Answer, Inference, Query, Tally, screen, screen_all};
use crate::problem::Traces;
use crate::spec::{Node, Setting};
use crate::{Code, Error, Result};
use model::Model;
use names::Names;
use serde_json::Value;
use spec::{Method, Spec};
use std::cell::OnceCell;

pub const KIND: Kind = Kind {
    name: "dbn",
    title: "What-if networks",
    question: "What if this had happened at that time?",
    summary: "Many runs become one small network, which answers questions about any moment at once.",
    presets: &[
        Preset { label: "Poisson arrivals", spec: r#"{"version": 2}"# },
        Preset {
            label: "The paper's 13 slices",
            spec: r#"{"version": 2, "slices": [0, 2, 2.53, 3.05, 3.65, 4.07, 4.76, 6, 8, 8.39, 8.91, 9.51, 10], "inference": "interpolation"}"#,
        },
        Preset {
            label: "Too few slices",
            spec: r#"{"version": 2, "slices": 4, "inference": "interpolation"}"#,
        },
        Preset { label: "Who survives the duel", spec: r#"{"version": 2, "problem": "duel", "slices": 15}"# },
        Preset { label: "A queue that breaks", spec: r#"{"version": 2, "problem": "queue"}"# },
        Preset {
            label: "A power cut",
            spec: r#"{"version": 2, "problem": {"kind": "queue", "power_cut": true}, "slices": 20}"#,
        },
        Preset {
            label: "A state with a memory",
            spec: r#"{"version": 2, "problem": {"kind": "queue", "fixed_repair": true}, "slices": 20}"#,
        },
    ],
    actions: &[],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(DbnLab::start(spec, cache)?))))
    },
};

struct DbnLab {
    spec: Spec,
    model: Model,
    method: Method,
    queries: Vec<Query>,
    /// One for each query.
    answers: Vec<Answer>,
    /// The query that the figures show, with its answer. There is one even if `queries` is empty.
    shown: (Query, Answer),
    checks: OnceCell<Vec<(Tally, f64)>>,
}

impl DbnLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let model = Model::build(&spec, cache)?;
        let (method, traces) = (model.method(spec.method)?, &model.data.traces);
        let inference = model.inference(method).unwrap_or(model.network.as_ref());
        let usual = || -> Result<Query> {
            // Settings can make the usual evidence impossible, and nobody asked for it.
            let query = spec.runs.question();
            let holds = query.check(traces).is_ok() && inference.answer(&query)?.is_some();
            Ok(if holds { query } else { Query { given: Vec::new(), ..query } })
        };
        let queries = match &spec.queries {
            Some(queries) => names::queries(&Node::new(queries, "queries"), Some(traces))?,
            None => vec![usual()?],
        };
        let answer = |(index, query): (usize, &Query)| match inference.answer(query)? {
            Some(answer) => Ok(answer),
            None => Err(impossible(traces, inference, method, index, query)?),
        };
        let answers: Vec<Answer> = queries.iter().enumerate().map(answer).collect::<Result<_>>()?;
        let shown = match queries.get(spec.shown_query) {
            Some(query) => (query.clone(), answers[spec.shown_query].clone()),
            None => usual().and_then(|query| answer((0, &query)).map(|answer| (query, answer)))?,
        };
        Ok(Self { spec, model, method, queries, answers, shown, checks: OnceCell::new() })
    }

    /// For each query: what the runs say, and the share of its answer that rests on a fallback.
    fn checks(&self) -> Result<&[(Tally, f64)]> {
        if let Some(checks) = self.checks.get() {
            return Ok(checks);
        }
        let tallies = screen_all(self.traces(), &self.queries).into_iter().zip(&self.queries);
        let checks = tallies.map(|(tally, query)| Ok((tally, self.inference().leaning(query)?)));
        let checks = checks.collect::<Result<_>>()?;
        Ok(self.checks.get_or_init(|| checks))
    }

    /// What the runs say of the query on show.
    fn shown_tally(&self) -> Result<Tally> {
        let kept = self.checks()?.get(self.spec.shown_query);
        Ok(kept.map_or_else(|| screen(self.traces(), &self.shown.0), |check| check.0.clone()))
    }

    fn traces(&self) -> &Traces {
        &self.model.data.traces
    }

    fn names(&self) -> Names<'_> {
        Names(self.traces())
    }

    fn inference(&self) -> &dyn Inference {
        self.model.inference(self.method).unwrap_or(self.model.network.as_ref())
    }

    /// The different variables that the query on show asks about at its first time. They slide together.
    fn sliding(&self) -> Vec<usize> {
        let (ask, mut variables) = (&self.shown.0.ask, Vec::new());
        for moment in ask.iter().filter(|moment| moment.time == ask[0].time) {
            variables.extend(Some(moment.variable).filter(|variable| !variables.contains(variable)));
        }
        variables
    }
}

/// Names a part of the evidence that is impossible, and from which no piece can be spared.
fn impossible(
    traces: &Traces,
    inference: &dyn Inference,
    method: Method,
    index: usize,
    query: &Query,
) -> Result<Error> {
    let mut least = Query { ask: Vec::new(), given: query.given.clone() };
    for piece in (0..least.given.len()).rev() {
        let mut fewer = least.clone();
        fewer.given.remove(piece);
        if inference.answer(&fewer)?.is_none() {
            least = fewer;
        }
    }
    let (evidence, matching) = (Names(traces).evidence(&least.given), screen(traces, &least).matching);
    let reason = match least.given[..] {
        [(a, _), (b, _)] if a == b => "contradicts itself".into(),
        _ if matching == 0 => {
            format!("is impossible: no run shows it, and {} cannot reach it", method.name())
        }
        _ => format!(
            "is impossible on these slices, though it holds in {matching} of the runs. Pin its times as slices"
        ),
    };
    let error =
        Node::new(&Value::Null, format!("queries[{index}].given")).error(format!("{evidence} {reason}"));
    Ok(Error { code: Code::ImpossibleEvidence, ..error })
}

impl Lab for DbnLab {
    fn report(&self) -> Result<Value> {
        report::fields(self)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        figures::all(self)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        details::all(self)
    }

    fn summary(&self) -> Result<String> {
        report::summary(self)
    }

    fn notes(&self) -> Result<Vec<String>> {
        report::notes(self)
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        let target = settings.iter_mut().find(|setting| setting.path == "target_error");
        target.into_iter().for_each(|setting| setting.fitted = vec![self.model.cut.error]);
        Ok(())
    }

    fn settled(&self) -> Patch {
        vec![("inference", self.method.name().into())]
    }

    fn parts(&self, whole: &Setting) -> Vec<Setting> {
        parts::controls(self, whole)
    }

    fn set(&self, path: &str, value: &Node) -> Result<Patch> {
        parts::set(self, path, value)
    }

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        Ok(parts::edit(self, edit))
    }

    fn downloads(&self) -> Vec<Download> {
        let networks = FORMATS.map(|format| Download {
            format: format.extension,
            label: format!("Network as {}", format.label),
        });
        networks.into_iter().chain([Download { format: "data.csv", label: "Runs as CSV".into() }]).collect()
    }

    fn export(&self, name: &str) -> Option<String> {
        let network = FORMATS
            .iter()
            .find(|format| format.extension == name)
            .map(|format| (format.write)(&self.model.network));
        network.or_else(|| (name == "data.csv").then(|| traces::write(self.traces())))
    }
}
