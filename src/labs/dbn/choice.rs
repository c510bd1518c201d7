//! Answers the queries, checks the answers against the runs, and tries another model where the choice was left open.

use super::lookup::Question;
use super::model::{self, Model};
use super::names::Names;
use super::spec::{Choice, Placement, Spec};
use crate::labs::Cache;
use crate::methods::dbn::{Answer, Inference, Method, Observed, Query, Sample, screen};
use crate::problem::Traces;
use crate::spec::Node;
use crate::{Code, Error, Result};
use serde_json::Value;
use std::rc::Rc;

/// One model's answers.
pub(super) struct Attempt {
    pub model: Rc<Model>,
    pub method: Method,
    pub placement: Placement,
    /// One for each question.
    pub answers: Vec<Answer>,
    /// The model whose comparison chose the method, if one did.
    pub compared: Option<Rc<Model>>,
    /// The method that would have been used, had the runs not refuted it.
    pub replaced: Option<Method>,
}

/// The runs' own answer to each question. The questions of a scenario that follow each other share their passes.
pub(super) fn observe(sample: &Rc<Sample>, questions: &[Question]) -> Result<Vec<Observed>> {
    let mut observed = Vec::new();
    for alike in questions.chunk_by(|a, b| a.scenario == b.scenario) {
        let queries: Vec<Query> = alike.iter().map(|question| question.query.clone()).collect();
        match sample.part(&alike[0].scenario)? {
            Some(part) => observed.extend(part.screener.observe_all(&queries)),
            None => observed.resize(observed.len() + alike.len(), Observed::default()),
        }
    }
    Ok(observed)
}

pub(super) struct Chooser<'a> {
    pub spec: &'a Spec,
    pub questions: &'a [Question],
    pub observed: &'a [Observed],
}

impl Chooser<'_> {
    /// The first choice stands unless the runs refute it. Another then takes its place if they refute at most half as many
    /// of its answers, since among many right answers a few are refuted by chance.
    pub fn choose(&self, cache: &mut Cache) -> Result<Attempt> {
        let spec = self.spec;
        // Version 1's rule knows nothing of scenarios.
        let has_scenario = self.questions.iter().any(|question| !question.scenario.is_empty());
        let choice = if spec.choice == Choice::Unstated && has_scenario { Choice::Auto } else { spec.choice };
        let corrected = spec.placement.unwrap_or(Placement::Inference);
        let placement =
            if choice == Choice::Auto { corrected } else { spec.placement.unwrap_or(Placement::Curves) };
        let mut compared = None;
        let method = match choice {
            Choice::Given(method) => method,
            Choice::Auto => {
                compared.insert(Model::build(spec, placement, Method::Rates, cache)?).comparison()?.ranking[0]
            }
            Choice::Unstated => {
                match Model::build(spec, placement, Method::Rates, cache)?.reason_against_rates() {
                    Some(_) => Method::Interpolation,
                    None => Method::Rates,
                }
            }
        };
        let mut best = self.attempt(method, placement, cache).map(|attempt| Attempt { compared, ..attempt });
        let refuted =
            |attempt: &Result<Attempt>| attempt.as_ref().map_or(usize::MAX, |attempt| self.refuted(attempt));
        let is_observed = self.observed.iter().all(|observed| observed.matching > 0);
        let is_hopeless = |error: &Error| error.code != Code::ImpossibleEvidence || !is_observed;
        if refuted(&best) == 0 || best.as_ref().is_err_and(is_hopeless) {
            return best;
        }
        let (methods, compared) = match choice {
            Choice::Given(Method::Rates) => (vec![method], None),
            Choice::Given(_) => return best,
            _ => {
                let model = Model::build(spec, corrected, Method::Rates, cache)?;
                (model.comparison()?.ranking.clone(), Some(model))
            }
        };
        for other in methods.into_iter().filter(|&other| (other, corrected) != (method, placement)) {
            if refuted(&best) > 0
                && let Ok(attempt) = self.attempt(other, corrected, cache)
                && self.refuted(&attempt) <= refuted(&best) / 2
            {
                best = Ok(Attempt { compared: compared.clone(), replaced: Some(method), ..attempt });
            }
        }
        best
    }

    fn refuted(&self, attempt: &Attempt) -> usize {
        let pairs = attempt.answers.iter().zip(self.observed);
        pairs.filter(|(answer, observed)| observed.refuted_outcome(&answer.probabilities).is_some()).count()
    }

    fn attempt(&self, method: Method, placement: Placement, cache: &mut Cache) -> Result<Attempt> {
        let model = Model::build(self.spec, placement, method, cache)?;
        let traces = &model::sample(self.spec, cache)?.traces;
        let mut answers = Vec::new();
        for (index, Question { query, scenario }) in self.questions.iter().enumerate() {
            let inference = model.inference(method, scenario)?;
            match inference.answer(query)? {
                Some(answer) => answers.push(answer),
                None => {
                    return Err(impossible_evidence(
                        traces,
                        &*inference,
                        method,
                        index,
                        query,
                        scenario.is_empty(),
                    )?);
                }
            }
        }
        Ok(Attempt { model, method, placement, answers, compared: None, replaced: None })
    }
}

/// The error for evidence with probability zero. It names a minimal set of observations that is impossible.
fn impossible_evidence(
    traces: &Traces,
    inference: &dyn Inference,
    method: Method,
    index: usize,
    query: &Query,
    has_no_scenario: bool,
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
        _ if !has_no_scenario => "is impossible in this scenario".into(),
        _ if matching == 0 => {
            format!("is impossible: no run shows it, and {} cannot reach it", method.name())
        }
        _ if method == Method::Durations => format!(
            "is too rare for durations to reach, though it holds in {matching} of the runs. Use rates"
        ),
        _ => format!(
            "is impossible on these slices, though it holds in {matching} of the runs. Pin its times as slices"
        ),
    };
    let error =
        Node::new(&Value::Null, format!("queries[{index}].given")).error(format!("{evidence} {reason}"));
    Ok(Error { code: Code::ImpossibleEvidence, ..error })
}
