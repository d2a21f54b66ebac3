//! Learns the real curve of each kind of damper, and the real losses of the plates, from all rounds of readings.
//!
//! One round cannot tell a weak damper from a short duct. Two rounds with other settings can: the right laws are those
//! with which the rounds so far best predict each next round. The Gauss–Newton method finds them. Each
//! unknown counts in standard deviations from airsplit's own law, so that few readings move a law only a little.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use airsplit_model::network::{Section, SectionId, System};
use airsplit_model::note::Note;
use airsplit_model::physics::damper::{Blades, DamperCurve};
use airsplit_model::physics::shape::Profile;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Angle, Fraction, UnitSystem, count_of, round_significant};
use rayon::prelude::*;

use super::rounds::{Round, copy_fitted_values, fit_on_top};
use crate::solver::{MatrixEntries, MatrixPattern};
use crate::study::calculation::{Failure, solve};

/// The assumed standard deviations: of the log of a curve's slope, from one 10° to the next; and of the log of a
/// plate's loss.
const SLOPE_DEVIATION: f64 = 0.35;
const PLATE_DEVIATION: f64 = 0.4;
/// The assumed standard deviations of a predicted flow: by itself, and together with all others of its round.
const OWN_DEVIATION: f64 = 0.04;
const COMMON_DEVIATION: f64 = 0.03;
/// Errors beyond about this many standard deviations count less and less, since a fault may have been mended.
const OUTLIER: f64 = 4.0;
/// New laws are kept only if they lower the sum of squares by more than chance would.
const LEAST_GAIN: f64 = 6.0;
/// A learnt loss outside these shares of airsplit's own more likely comes from a wrong round.
const LIKELY_SHARES: RangeInclusive<f64> = 0.2..=5.0;
const MAX_STEPS: usize = 8;
/// The change in an unknown from which its effect is found.
const TRIAL_CHANGE: f64 = 0.1;
/// Each round takes a solve in each trial, so a pass of many single steps is sampled.
const MAX_SINGLE_READINGS: usize = 60;

/// Parts that are taken to share one law.
#[derive(Clone, Copy, Debug, PartialEq)]
enum PartFamily {
    Dampers(Blades, Profile),
    Plates,
}

impl PartFamily {
    fn of_damper(section: &Section) -> Option<Self> {
        Some(Self::Dampers(section.damper?.blades, section.shape.profile()))
    }

    fn unknowns(self) -> usize {
        match self {
            Self::Dampers(..) => DamperCurve::TABLE.0.len(),
            Self::Plates => 2,
        }
    }

    /// The families of which some part has stood at more than one setting.
    fn that_have_moved(system: &System) -> Vec<Self> {
        let mut families = Vec::new();
        for id in system.network.ids() {
            let section = &system.network[id];
            let now = system.duct_settings(id);
            let earlier = || section.log.iter().map(|entry| entry.settings).chain([section.settings_in(1)]);
            let has_blade_moved = earlier().any(|then| then.blade.unwrap_or_default() != now.blade.unwrap_or_default());
            let has_plate_moved = now.gate.is_some() && earlier().any(|then| then.gate != now.gate);

            let damper = if has_blade_moved { Self::of_damper(section) } else { None };
            let plate = if has_plate_moved { Some(Self::Plates) } else { None };
            for family in damper.into_iter().chain(plate) {
                if !families.contains(&family) {
                    families.push(family);
                }
            }
        }
        families
    }
}

/// Each unknown changes the slope of its 10° and of all that follow, so the curve always rises.
fn damper_curve(unknowns: &[f64]) -> DamperCurve {
    let mut slope = 1.0;
    let mut angle = 0.0;
    DamperCurve::through(std::array::from_fn(|index| {
        slope *= (SLOPE_DEVIATION * unknowns[index]).exp();
        angle += 10.0 * slope.max(0.05);
        angle
    }))
}

fn plate_losses(unknowns: &[f64]) -> [Fraction; 2] {
    std::array::from_fn(|leg| Fraction(round_significant((PLATE_DEVIATION * unknowns[leg]).exp().clamp(0.1, 10.0), 5)))
}

/// The laws that the rounds show.
#[derive(Clone, Debug)]
pub struct Lesson {
    families: Vec<PartFamily>,
    /// Those of one family after another.
    unknowns: Vec<f64>,
    readings: usize,
}

impl Lesson {
    /// None if the rounds show nothing against airsplit's own laws.
    pub fn of(system: &System, rounds: &[Round], progress: &Progress) -> Result<Option<Self>, Failure> {
        let families = if rounds.len() > 1 { PartFamily::that_have_moved(system) } else { Vec::new() };
        if families.is_empty() {
            return Ok(None);
        }
        let unknowns = vec![0.0; families.iter().map(|family| family.unknowns()).sum()];
        let readings = rounds.iter().map(|round| round.readings.len()).sum();
        let mut lesson = Self { families, unknowns, readings };

        let predictions = Predictions::of(system, rounds);
        let Some(mut errors) = predictions.errors(&lesson) else { return Ok(None) };
        let squares_at_start = sum_of_squares(&errors);
        for count in 0..MAX_STEPS {
            progress.report(count as f64 / MAX_STEPS as f64)?;
            let Some((better, smaller_errors)) = predictions.improve(&lesson, &errors) else { break };
            let gain = sum_of_squares(&errors) - sum_of_squares(&smaller_errors);
            (lesson, errors) = (better, smaller_errors);
            if gain < 0.1 {
                break;
            }
        }
        Ok(if squares_at_start - sum_of_squares(&errors) > LEAST_GAIN { Some(lesson) } else { None })
    }

    fn by_family(&self) -> impl Iterator<Item = (PartFamily, &[f64])> {
        let mut rest = self.unknowns.as_slice();
        self.families.iter().map(move |&family| {
            let own;
            (own, rest) = rest.split_at(family.unknowns());
            (family, own)
        })
    }

    /// Gives every part of each family the family's law.
    pub fn teach(&self, system: &mut System) {
        for (family, unknowns) in self.by_family() {
            let is_member = |section: &Section| match family {
                PartFamily::Dampers(..) => PartFamily::of_damper(section) == Some(family),
                PartFamily::Plates => section.inlet.separator.is_some(),
            };
            for id in system.network.ids_where(is_member) {
                system.network[id].change_learnt_laws(|laws| match family {
                    PartFamily::Dampers(..) => laws.damper_curve = Some(damper_curve(unknowns)),
                    PartFamily::Plates => laws.plate_losses = Some(plate_losses(unknowns)),
                });
            }
        }
    }

    fn moved_by(&self, changes: &[f64], share: f64) -> Self {
        let unknowns = self.unknowns.iter().zip(changes).map(|(unknown, change)| unknown + share * change).collect();
        Self { unknowns, ..self.clone() }
    }

    pub fn note(&self, units: UnitSystem) -> Note {
        let mut clauses = Vec::new();
        let mut shares = Vec::new();
        for (family, unknowns) in self.by_family() {
            clauses.push(match family {
                PartFamily::Dampers(blades, profile) => {
                    let angle = Angle(40.0);
                    let real = blades.zeta(profile, damper_curve(unknowns).table_angle(angle));
                    let share = real.0 / blades.zeta(profile, angle).0;
                    shares.push(share);
                    format!(
                        "at {} the {} dampers ({}) lose {} of their table's loss",
                        units.show_typed(angle),
                        profile.name().to_lowercase(),
                        blades.name().to_lowercase(),
                        units.show(Fraction(share))
                    )
                }
                PartFamily::Plates => {
                    shares.extend(plate_losses(unknowns).map(|share| share.0));
                    let [branch, run] = plate_losses(unknowns).map(|share| units.show(share));
                    format!("the plates lose {branch} of their law's loss in the branch, and {run} in the run")
                }
            });
        }
        let text = format!("Learnt from {}: {}.", count_of(self.readings, "reading"), clauses.join("; "));
        if shares.iter().all(|share| LIKELY_SHARES.contains(share)) {
            return Note::remark(text);
        }
        Note::warning(
            None,
            format!("{text} That is unlikely. Check that each round was read with the settings in its file."),
        )
    }
}

fn sum_of_squares(errors: &[f64]) -> f64 {
    errors.iter().map(|error| error * error).sum()
}

/// Goes through the rounds, and predicts each from those before it.
struct Predictions(Vec<PredictedRound>);

struct PredictedRound {
    /// The system as it stood, with the round's readings.
    system: System,
    /// The outlets that were read in an earlier round too.
    known: Vec<SectionId>,
    /// A single reading is only predicted. The model is fitted to any other round before it goes on.
    is_fitted: bool,
}

impl Predictions {
    fn of(system: &System, rounds: &[Round]) -> Self {
        let single_count = rounds.iter().filter(|round| round.readings.len() == 1).count();
        let mut singles_seen = 0;
        let mut read_before = HashSet::new();
        let mut predicted = Vec::new();
        for round in rounds {
            let is_fitted = round.readings.len() > 1;
            singles_seen += usize::from(!is_fitted);
            if !is_fitted && !singles_seen.is_multiple_of(single_count.div_ceil(MAX_SINGLE_READINGS)) {
                continue;
            }
            let mut system = round.of(system);
            // Scatter that is taken out of one round would come back as an error in the next.
            Arc::make_mut(&mut system.shared).reading_spread = Fraction(0.0);
            if solve(&system).is_err() {
                continue;
            }
            let outlets = round.readings.iter().filter(|(_, flow)| flow.0 > 0.0).map(|&(id, _)| id);
            let known = outlets.clone().filter(|id| read_before.contains(id)).collect();
            if is_fitted {
                read_before.extend(outlets);
            }
            predicted.push(PredictedRound { system, known, is_fitted });
        }
        // Nothing is predicted from the last round.
        if let Some(last) = predicted.last_mut() {
            last.is_fitted = false;
        }
        Self(predicted)
    }

    /// Every error in standard deviations: first those of the unknowns, and then those of the predicted readings.
    fn errors(&self, lesson: &Lesson) -> Option<Vec<f64>> {
        let mut errors = lesson.unknowns.clone();
        let mut fitted = self.0.first()?.system.clone();
        lesson.teach(&mut fitted);
        for round in &self.0 {
            let mut system = round.system.clone();
            copy_fitted_values(&fitted, &mut system);
            errors.extend(errors_of_round(&system, &round.known)?);
            if round.is_fitted && fit_on_top(&mut system, &Progress::default()).is_ok() {
                fitted = system;
            }
        }
        Some(errors)
    }

    /// One Gauss–Newton step, which is halved until it helps.
    fn improve(&self, lesson: &Lesson, errors: &[f64]) -> Option<(Lesson, Vec<f64>)> {
        let count = lesson.unknowns.len();
        let slopes_of = |unknown: usize| -> Option<Vec<f64>> {
            let mut trial = lesson.clone();
            trial.unknowns[unknown] += TRIAL_CHANGE;
            Some(self.errors(&trial)?.iter().zip(errors).map(|(new, old)| (new - old) / TRIAL_CHANGE).collect())
        };
        let slopes: Vec<Vec<f64>> = (0..count).into_par_iter().map(slopes_of).collect::<Option<_>>()?;

        let dot = |first: &[f64], second: &[f64]| first.iter().zip(second).map(|(a, b)| a * b).sum::<f64>();
        let mut normal_matrix = MatrixEntries::default();
        for row in 0..count {
            for column in 0..count {
                normal_matrix.add(row, column, dot(&slopes[row], &slopes[column]));
            }
        }
        let mut changes: Vec<f64> = slopes.iter().map(|slopes| -dot(slopes, errors)).collect();
        MatrixPattern::of(count, &normal_matrix).solve(&normal_matrix, &mut changes).ok()?;

        [1.0, 0.5, 0.25].into_iter().find_map(|share| {
            let moved = lesson.moved_by(&changes, share);
            let new_errors = self.errors(&moved)?;
            if sum_of_squares(&new_errors) < sum_of_squares(errors) { Some((moved, new_errors)) } else { None }
        })
    }
}

/// How far the model misses the present reading of each of these outlets, in standard deviations.
fn errors_of_round(system: &System, outlets: &[SectionId]) -> Option<Vec<f64>> {
    if outlets.is_empty() {
        return Some(Vec::new());
    }
    let solved = solve(system).ok()?;
    let log_ratio = |&id: &SectionId| Some((solved.flow(id) / system.network[id].outlet.measured?).max(0.01).ln());
    let ratios: Vec<f64> = outlets.iter().filter_map(log_ratio).collect();

    // What the errors have in common may be the fan's doing. A fan that is taken to hold its flow may be far from it.
    let count = ratios.len() as f64;
    let common_deviation = if solved.circuit.fixed_flow().is_some() { 0.3 } else { COMMON_DEVIATION };
    let common_share = 1.0 - (1.0 + count * (common_deviation / OWN_DEVIATION).powi(2)).sqrt().recip();
    let common = common_share * ratios.iter().sum::<f64>() / count;

    // The square of this is Cauchy's robust measure of an error.
    let tamed = |error: f64| error.signum() * OUTLIER * (error / OUTLIER).powi(2).ln_1p().sqrt();
    Some(ratios.into_iter().map(|ratio| tamed((ratio - common) / OWN_DEVIATION)).collect())
}
