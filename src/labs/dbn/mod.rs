//! The lab `dbn`: a dynamic Bayesian network that is built from simulation traces and queried at any time.

mod details;
mod drawing;
mod edits;
mod figures;
mod lookup;
mod model;
mod names;
mod parts;
pub(super) mod report;
mod runs;
mod spec;
mod words;

use super::{Cache, Download, Edit, Kind, Lab, Patch, Preset};
use crate::figure::Figure;
use crate::formats::network::FORMATS;
use crate::formats::table::traces;
use crate::labs::report::to_json;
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
    title: "Dynamic Bayesian networks",
    question: "What if this had happened at that time?",
    summary: "Many runs become one small network, which gives conditional probabilities at any time.",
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
    /// The query that the figures show. There is one even if `queries` is empty.
    shown_query: Query,
    shown_answer: Answer,
    /// One for each query, made when they are first needed.
    validations: OnceCell<Vec<Validation>>,
}

/// What there is to judge an answer by.
struct Validation {
    /// The same query, put to the runs.
    tally: Tally,
    /// The share of the answer that passes through a combination of states which no run showed.
    fallback_share: f64,
}

impl Validation {
    /// Whether enough of the answer rests on a fallback to flag it.
    fn uses_fallback(&self) -> bool {
        self.fallback_share >= 0.001
    }
}

impl DbnLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let model = Model::build(&spec, cache)?;
        let method = model.method(spec.method)?;
        let traces = &model.data.traces;
        let inference = model.inference(method).unwrap_or(model.network.as_ref());
        let answer = |index: usize, query: &Query| match inference.answer(query)? {
            Some(answer) => Ok(answer),
            None => Err(impossible_evidence(traces, inference, method, index, query)?),
        };
        let mut queries = Vec::new();
        let mut answers = Vec::new();
        if let Some(given) = &spec.queries {
            queries = lookup::queries(&Node::new(given, "queries"), Some(traces))?;
        }
        for (index, query) in queries.iter().enumerate() {
            answers.push(answer(index, query)?);
        }
        let (shown_query, shown_answer) = if let Some(query) = queries.get(spec.shown_query) {
            (query.clone(), answers[spec.shown_query].clone())
        } else {
            let mut query = spec.runs.default_query();
            let with_evidence = if query.check(traces).is_ok() { inference.answer(&query)? } else { None };
            // Settings can make the default evidence impossible. The user did not give it, so it is dropped.
            if with_evidence.is_none() {
                query.given.clear();
            }
            let answer = with_evidence.map_or_else(|| answer(0, &query), Ok)?;
            (query, answer)
        };
        if spec.queries.is_none() {
            queries.push(shown_query.clone());
            answers.push(shown_answer.clone());
        }
        Ok(Self {
            spec,
            model,
            method,
            queries,
            answers,
            shown_query,
            shown_answer,
            validations: OnceCell::new(),
        })
    }

    fn validations(&self) -> Result<&[Validation]> {
        if let Some(validations) = self.validations.get() {
            return Ok(validations);
        }
        let mut validations = Vec::new();
        for (tally, query) in screen_all(self.traces(), &self.queries).into_iter().zip(&self.queries) {
            validations.push(Validation { tally, fallback_share: self.inference().leaning(query)? });
        }
        Ok(self.validations.get_or_init(|| validations))
    }

    /// The selected query, put to the runs.
    fn shown_tally(&self) -> Result<Tally> {
        Ok(match self.validations()?.get(self.spec.shown_query) {
            Some(validation) => validation.tally.clone(),
            None => screen(self.traces(), &self.shown_query),
        })
    }

    fn traces(&self) -> &Traces {
        &self.model.data.traces
    }

    fn names(&self) -> Names<'_> {
        Names { traces: self.traces() }
    }

    fn inference(&self) -> &dyn Inference {
        self.model.inference(self.method).unwrap_or(self.model.network.as_ref())
    }

    /// The distinct variables that the selected query asks about at its first time. One slider moves them all.
    fn query_variables(&self) -> Vec<usize> {
        let ask = &self.shown_query.ask;
        let mut variables = Vec::new();
        for moment in ask {
            if moment.time == ask[0].time && !variables.contains(&moment.variable) {
                variables.push(moment.variable);
            }
        }
        variables
    }
}

/// The error for evidence with probability zero. It names a minimal set of observations that is impossible.
fn impossible_evidence(
    traces: &Traces,
    inference: &dyn Inference,
    method: Method,
    index: usize,
    query: &Query,
) -> Result<Error> {
    let mut minimal = Query { ask: Vec::new(), given: query.given.clone() };
    for observation in (0..minimal.given.len()).rev() {
        let mut fewer = minimal.clone();
        fewer.given.remove(observation);
        if inference.answer(&fewer)?.is_none() {
            minimal = fewer;
        }
    }
    let evidence = Names { traces }.evidence(&minimal.given);
    let matching = screen(traces, &minimal).matching;
    let reason = match minimal.given[..] {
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
        to_json(&report::DbnReport::of(self)?)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        figures::all(self)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        Ok(details::all(self))
    }

    fn summary(&self) -> Result<String> {
        words::summary(self)
    }

    fn notes(&self) -> Result<Vec<String>> {
        words::notes(self)
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        if let Some(target) = settings.iter_mut().find(|setting| setting.path == "target_error") {
            target.fitted = vec![self.model.slicing.error];
        }
        Ok(())
    }

    fn settled(&self) -> Patch {
        vec![("inference", self.method.name().into())]
    }

    fn parts(&self, whole: &Setting) -> Vec<Setting> {
        parts::controls(self, whole)
    }

    fn set(&self, path: &str, value: &Node) -> Result<Patch> {
        edits::set(self, path, value)
    }

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        Ok(edits::edit(self, edit))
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
