//! Decides which of a section's fittings get columns of their own, and which are listed in `duct_fittings`.

use airsplit_model::network::{Fitting, FittingKind, Rating, Section, Shared};
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::sound::Bands;
use airsplit_model::units::{Own, Zeta};

use crate::schedule::notation::names::needs_quotes;

/// The columns that hold one kind of fitting each, in the order in which they are read.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum FittingColumn {
    Zeta,
    Loss,
    Regulator,
    Silencer,
    Parts,
}

/// A section's fittings, shared out over the columns of its row.
#[derive(Default)]
pub struct FittingsByColumn<'a> {
    pub zeta: Option<Zeta<Own>>,
    pub rated: Option<Rating>,
    pub regulator: Option<Regulator>,
    pub silencer: Option<Bands>,
    pub part_names: Vec<&'a str>,
    /// These are listed in `duct_fittings`, which is read last.
    pub others: &'a [Fitting],
}

impl<'a> FittingsByColumn<'a> {
    /// The fittings must read back in their order. So they take columns of their own only for as long as they come in
    /// the order of those columns, and sit at their usual positions.
    pub fn of(section: &'a Section, shared: &'a Shared) -> Self {
        let mut found = Self { others: &section.fittings, ..Self::default() };
        let mut last_column = None;
        while let [fitting, rest @ ..] = found.others
            && *fitting == fitting.kind.placed()
            && let Some(column) = found.take(fitting.kind, last_column, shared)
        {
            last_column = Some(column);
            found.others = rest;
        }
        found
    }

    /// Puts a fitting into its column, if it has one that is read after `last_column`.
    fn take(
        &mut self,
        kind: FittingKind,
        last_column: Option<FittingColumn>,
        shared: &'a Shared,
    ) -> Option<FittingColumn> {
        let is_free = |column: FittingColumn| last_column < Some(column);
        let is_plain_name = |name: &str| !name.contains(';') && !needs_quotes(name);
        match kind {
            FittingKind::Own(zeta) if is_free(FittingColumn::Zeta) && zeta.0 != 0.0 => {
                self.zeta = Some(zeta);
                Some(FittingColumn::Zeta)
            }
            FittingKind::Rated(rating) if is_free(FittingColumn::Loss) && rating.loss.0 != 0.0 => {
                self.rated = Some(rating);
                Some(FittingColumn::Loss)
            }
            FittingKind::Regulator(regulator) if is_free(FittingColumn::Regulator) => {
                self.regulator = Some(regulator);
                Some(FittingColumn::Regulator)
            }
            FittingKind::Silencer(loss) if is_free(FittingColumn::Silencer) => {
                self.silencer = Some(loss);
                Some(FittingColumn::Silencer)
            }
            FittingKind::Part(part) if is_plain_name(&shared.catalogue[part].name) => {
                self.part_names.push(&shared.catalogue[part].name);
                Some(FittingColumn::Parts)
            }
            // `duct_fittings` can hold a fitting of any kind.
            _ => None,
        }
    }
}
