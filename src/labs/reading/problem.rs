//! Reads `problem`, by handing it to the reader of its `kind`.

use super::constraints::Constraints;
use super::context::Context;
use super::source::Source;
use super::{external, formula, points, table};
use crate::Result;
use crate::spec::{Choice, Form};
use crate::testbeds;

/// One kind of problem.
#[derive(Clone, Copy)]
pub enum Reader {
    Testbed(testbeds::Kind),
    Formula,
    Table,
    Points,
    External,
}

impl Reader {
    pub fn all() -> Vec<Choice<Self>> {
        let own = [
            ("formula", "Your own formula", Self::Formula),
            ("table", "Your own table", Self::Table),
            ("points", "Your own points", Self::Points),
            ("external", "An outside simulator", Self::External),
        ];
        testbeds::ALL.iter().map(|kind| (kind.name, kind.label, Self::Testbed(*kind))).chain(own).collect()
    }

    /// Whether a result can be had at any input, and not only where the user has one.
    pub fn can_run_anywhere(self) -> bool {
        !matches!(self, Self::Points | Self::Table)
    }

    /// Declares the fields of this kind of problem, and reads them. The readers are never inlined here, so that a page
    /// downloads only those that it needs.
    pub fn read(self, form: &mut Form, context: &Context) -> Result<Source> {
        if let Self::Testbed(kind) = self {
            return Ok(Source { is_bundled: true, ..Source::of_testbed((kind.read)(form, context.seed)?) });
        }
        let constraints = Constraints::declare(form, context)?;
        let mut source = match self {
            Self::Points => points::read(form, context.dimension),
            Self::Formula => formula::read(form, context),
            Self::Table => table::read(form, context),
            _ => external::read(form, context),
        }?;
        (source.problem, source.constrained_outputs) = constraints.apply(source.problem)?;
        Ok(source)
    }
}

/// Declares `problem`. `default` names a testbed.
pub fn read(form: &mut Form, default: &'static str, context: &Context) -> Result<Source> {
    let kinds = Reader::all();
    let is_offered = |reader: Reader| match reader {
        Reader::Testbed(kind) => kind.is_game == context.is_game,
        Reader::Points => context.offers_points,
        _ => true,
    };
    let unoffered =
        kinds.iter().filter(|(.., reader)| !is_offered(*reader)).map(|(name, ..)| *name).collect();
    form.section("Problem");
    form.kinded("problem", |form| {
        let field = form.field("kind", "Problem", "The simulator to learn about.").primary();
        let reader = field.clears(&context.cleared_by_kind()).unoffered(unoffered).choice(&kinds, default)?;
        reader.read(form, context)
    })
}
