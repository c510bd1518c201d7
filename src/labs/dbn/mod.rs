//! The lab `dbn`: a dynamic Bayesian network that is built from simulation traces and queried at any time.

mod choice;
mod comparison;
mod details;
mod doubts;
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
mod table;
mod words;

use super::{Cache, Download, Edit, Kind, Lab, Patch, Preset, Warning};
use crate::figure::Figure;
use crate::formats::network::FORMATS;
use crate::formats::table::traces;
use crate::labs::report::to_json;
use crate::methods::dbn::{Answer, Curves, Evolution, Inference, Method, Network, Observed, Query, Sample};
use crate::problem::Traces;
use crate::spec::{Node, Setting};
use crate::{Code, Result};
use choice::{Attempt, Chooser};
use comparison::Contest;
use lookup::Question;
use model::Model;
use names::Names;
use serde_json::Value;
use spec::{Choice, Spec};
use std::cell::OnceCell;
use std::rc::Rc;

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
        Preset {
            label: "What if repairs were faster?",
            spec: r#"{"version": 2, "problem": {"kind": "queue", "other_repair_times": [0.25, 0.5]}, "queries": [{
                "ask": [{"variable": "customers", "time": 5}],
                "given": [{"variable": "server", "time": 3.5, "state": "broken"}, {"parameter": "repair_time", "value": 0.4}]}]}"#,
        },
        Preset { label: "Which model wins where?", spec: r#"{"version": 2, "compare": true}"# },
    ],
    actions: &[],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(DbnLab::start(spec, cache)?))))
    },
};

struct DbnLab {
    spec: Spec,
    attempt: Attempt,
    /// The spec's queries, or else the default one. There is one to show even if `queries` is empty.
    questions: Vec<Question>,
    /// How many of them the report has.
    reported: usize,
    /// The runs' own answer to each.
    observed: Vec<Observed>,
    /// For each, the share of the answer that passes through a combination of states which no run showed.
    fallback_shares: OnceCell<Result<Vec<f64>>>,
    /// With `compare`, the models' scores on the bundled simulators.
    contests: Option<Rc<Vec<Contest>>>,
}

/// From this share on, an answer is flagged for resting on a fallback.
const FALLBACK_SHARE: f64 = 0.001;

impl DbnLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let sample = model::sample(&spec, cache)?;
        let given = spec
            .queries
            .as_ref()
            .map(|given| lookup::queries(&Node::new(given, "queries"), Some(&sample.traces)));
        let given = given.transpose()?;
        let reported = given.as_ref().map_or(1, Vec::len);
        let mut questions = given.unwrap_or_default();
        let is_default = questions.is_empty();
        if is_default {
            let mut query = spec.runs.default_query(&sample);
            if query.check(&sample.traces).is_err() {
                query.given.clear();
            }
            questions.push(Question { query, scenario: Vec::new() });
        }
        let mut answer = |questions: &[Question]| -> Result<_> {
            let observed = choice::observe(&sample, questions)?;
            Ok((Chooser { spec: &spec, questions, observed: &observed }.choose(cache)?, observed))
        };
        let (attempt, observed) = match answer(&questions) {
            // Settings can make the default evidence impossible. The user did not give it, so it is dropped.
            Err(error) if is_default && error.code == Code::ImpossibleEvidence => {
                questions[0].query.given.clear();
                answer(&questions)?
            }
            other => other?,
        };
        let contests = spec
            .compares
            .then(|| cache.stage("dbn contests", &spec.seed.to_string(), || comparison::contests(spec.seed)));
        Ok(Self {
            contests: contests.transpose()?,
            spec,
            attempt,
            questions,
            reported,
            observed,
            fallback_shares: OnceCell::new(),
        })
    }

    fn fallback_shares(&self) -> Result<&[f64]> {
        let share = |Question { query, scenario }: &Question| {
            self.model().inference(self.method(), scenario)?.leaning(query)
        };
        let shares =
            self.fallback_shares.get_or_init(|| self.questions[..self.reported].iter().map(share).collect());
        shares.as_deref().map_err(Clone::clone)
    }

    fn model(&self) -> &Model {
        &self.attempt.model
    }

    fn method(&self) -> Method {
        self.attempt.method
    }

    /// The method that the figures set beside the one in use.
    fn other_method(&self) -> Method {
        if self.method() == Method::Rates { Method::Interpolation } else { Method::Rates }
    }

    fn sample(&self) -> &Rc<Sample> {
        &self.model().models.sample
    }

    fn traces(&self) -> &Traces {
        &self.sample().traces
    }

    fn curves(&self) -> &Curves {
        &self.sample().curves
    }

    fn network(&self) -> &Network {
        &self.model().models.network
    }

    fn names(&self) -> Names<'_> {
        Names { traces: self.traces() }
    }

    /// The question that the figures show.
    fn shown(&self) -> &Question {
        &self.questions[self.spec.shown_query]
    }

    fn shown_query(&self) -> &Query {
        &self.shown().query
    }

    fn shown_answer(&self) -> &Answer {
        &self.attempt.answers[self.spec.shown_query]
    }

    fn shown_observed(&self) -> &Observed {
        &self.observed[self.spec.shown_query]
    }

    /// A method's model for the shown question.
    fn inference(&self, method: Method) -> Result<Rc<dyn Inference>> {
        self.model().inference(method, &self.shown().scenario)
    }

    /// The shown question's answer at each time, by the runs of its scenario.
    fn evolution_by_runs(&self, times: &[f64]) -> Evolution {
        let part = self.sample().part(&self.shown().scenario).ok().flatten();
        part.map(|part| part.screener.evolution(&self.query_variables(), &self.shown_query().given, times))
            .unwrap_or_default()
    }

    /// The distinct variables that the selected query asks about at its first time. One slider moves them all.
    fn query_variables(&self) -> Vec<usize> {
        let ask = &self.shown_query().ask;
        let mut variables = Vec::new();
        for moment in ask {
            if moment.time == ask[0].time && !variables.contains(&moment.variable) {
                variables.push(moment.variable);
            }
        }
        variables
    }
}

impl Lab for DbnLab {
    fn featured(&self) -> &'static [&'static str] {
        &["queries.ask.time"]
    }

    fn coarse(&self) -> Patch {
        let chosen = (self.spec.choice == Choice::Auto).then(|| ("inference", self.method().name().into()));
        [("runs", 1500.into())].into_iter().chain(chosen).collect()
    }

    fn report(&self) -> Result<Value> {
        to_json(&report::DbnReport::of(self)?)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        figures::all(self)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        details::all(self)
    }

    fn summary(&self) -> Result<String> {
        words::summary(self)
    }

    fn notes(&self) -> Result<Vec<String>> {
        words::notes(self)
    }

    fn warnings(&self) -> Result<Vec<Warning>> {
        doubts::all(self)
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        if let Some(target) = settings.iter_mut().find(|setting| setting.path == "target_error") {
            target.fitted = vec![self.model().error];
        }
        Ok(())
    }

    fn settled(&self) -> Patch {
        let mut settled = vec![("placement", self.attempt.placement.name().into())];
        settled.extend(
            (self.spec.choice == Choice::Unstated).then(|| ("inference", self.method().name().into())),
        );
        settled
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
            .map(|format| (format.write)(self.network()));
        network.or_else(|| (name == "data.csv").then(|| traces::write(self.traces())))
    }
}
