//! The chapter that compares plain tees, dampers and separators.

use airsplit_engine::study::compare::{Comparison, PATHS_REMARK, SAME_TOTAL_REMARK};
use airsplit_engine::study::energy;
use airsplit_model::progress::Progress;

use crate::content::SolvedSystem;
use crate::content::methods::ComparedVariants;
use crate::pdf::flow::PageFlow;
use crate::tables;

/// Adds the variants that could be built to `compared`. A system that cannot be compared gets the reason instead.
pub fn write(pages: &mut PageFlow, subject: SolvedSystem<'_>, progress: &Progress, compared: &mut ComparedVariants) {
    let SolvedSystem { system, units, .. } = subject;
    let comparison = match Comparison::of(system, progress) {
        Ok(comparison) => comparison,
        Err(failure) => {
            pages.paragraph(&failure.message(system, units));
            return;
        }
    };
    compared.include(&comparison);

    pages.paragraph(&comparison.sentence(system, units));
    pages.table(&tables::comparison(&comparison), units);
    pages.small_print(PATHS_REMARK);
    if let Some(by_case) = tables::compared_cases(system, &comparison) {
        pages.captioned_table(&by_case, units);
    }

    pages.captioned_table(&tables::compared_energy(&comparison), units);
    pages.small_print(&format!("{SAME_TOTAL_REMARK} {}", energy::basis_sentence(system.shared.energy_basis(), units)));

    if let Some(laws) = tables::compared_laws(&comparison)
        && let Some(sentence) = comparison.law_sentence(units)
    {
        pages.captioned_table(&laws, units);
        pages.paragraph(&sentence);
    }
    if let Some(with_present_source) = tables::compared_with_present_source(&comparison) {
        pages.captioned_table(&with_present_source, units);
    }
    for remark in comparison.remarks(system, units) {
        pages.small_print(&remark);
    }
}
