//! Plain tees against dampers against separators.

use airsplit_engine::study::compare::{Comparison, SAME_TOTAL};
use airsplit_engine::study::energy;
use airsplit_model::progress::Progress;

use crate::methods::Compared;
use crate::pages::Pages;
use crate::subject::Subject;
use crate::tables;

pub fn write(
    pages: &mut Pages,
    Subject { system, units, .. }: Subject<'_>,
    progress: &Progress,
    compared: &mut Compared,
) {
    let comparison = match Comparison::of(system, progress) {
        Ok(comparison) => comparison,
        Err(failure) => return pages.text(&failure.message(system, units)),
    };
    compared.include(&comparison);
    pages.text(&comparison.sentence(system, units));
    pages.table(&tables::comparison(&comparison), units);
    pages.remark(airsplit_engine::study::compare::PATHS_REMARK);
    pages.captioned_table(&tables::compared_energy(&comparison), units);
    pages.remark(&format!("{SAME_TOTAL} {}", energy::basis(system.shared.energy_basis(), units)));
    if let Some((sentence, laws)) = comparison.law_sentence(units).zip(tables::compared_laws(&comparison)) {
        pages.captioned_table(&laws, units);
        pages.text(&sentence);
    }
    tables::compared_as_driven(&comparison).iter().for_each(|driven| pages.captioned_table(driven, units));
    comparison.remarks(system, units).iter().for_each(|remark| pages.remark(remark));
}
