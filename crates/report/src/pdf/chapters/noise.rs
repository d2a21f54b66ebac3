//! The Noise chapter: each room against its limit, and the sound powers that lead to those levels.

use airsplit_engine::study::noise::{self, Listener, NoiseCause, Remedies, SoundByCause};
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::Point;
use airsplit_model::physics::sound::Levels;
use strum::IntoEnumIterator;

use crate::content::Report;
use crate::graphics::{Chart, ChartSeries, Colour};
use crate::pdf::SharedStudies;
use crate::pdf::flow::{HeadingRank, PageFlow, TEXT_WIDTH};
use crate::tables;

pub fn write(pages: &mut PageFlow, report: &Report<'_>, studies: &SharedStudies) {
    let SharedStudies { noise_by_system, listeners, .. } = studies;
    let project = report.project;
    let units = report.units();

    pages.paragraph(&noise::verdict_sentence(project, listeners));
    pages.labelled_lines(&report.noise_caveats());

    let remedies = Remedies::new(project, report.results, units);
    pages.captioned_table(&tables::listeners(project, listeners, &remedies), units);
    pages.captioned_table(&tables::remedies(project, listeners, &remedies), units);

    if let Some(worst) = noise::worst_listener(listeners)
        && let Some(mix) = worst.sound_by_cause(&|id| noise_by_system.get(report.system_index(id)?))
    {
        pages.heading(HeadingRank::Caption, &format!("The spectrum of the worst: {}", abridged(worst.name(project))));
        pages.figure(spectrum_chart(worst, &mix).figure(Point::new(TEXT_WIDTH, 170.0)));
    }

    for (subject, noise) in report.systems().zip(noise_by_system) {
        let fans = tables::fan_sounds(subject.system, subject.solved);
        let terminals = tables::terminal_sounds(subject.system, noise).without_empty_columns();
        for table in [fans, terminals] {
            let caption = format!("{}, by octave band in Hz", table.title);
            pages.heading(HeadingRank::Caption, &report.title_for_system(&caption, subject.id));
            pages.table(&table, units);
        }
    }
}

/// What a listener hears from each cause and in all, with the curve of the limit if it has one.
fn spectrum_chart(listener: &Listener, mix: &SoundByCause) -> Chart {
    let mut series = Vec::new();
    for cause in NoiseCause::iter() {
        series.push(spectrum(cause.name(), Colour::of_cause(cause), mix.of_cause(cause).sound.levels()));
    }
    if let Some(limit_curve) = listener.limit.curve() {
        series.push(spectrum(&listener.limit.to_string(), Colour::BROWN, limit_curve));
    }
    series.push(spectrum("All", Colour::INK, mix.total().levels()));

    Chart {
        x_name: "Octave band (Hz)".to_owned(),
        y_name: "Sound pressure (dB)".to_owned(),
        x_labels: tables::OCTAVE_BAND_NAMES.map(str::to_owned).into(),
        series,
    }
}

/// A level below 0 dB is drawn at 0 dB. A sound that is below 0 dB in every band is not drawn.
fn spectrum(name: &str, colour: Colour, levels: Levels) -> ChartSeries {
    if !levels.iter().any(|&level| level > 0.0) {
        return ChartSeries::new(name, colour, []);
    }
    let points = levels.into_iter().enumerate().map(|(band, level)| Point::new(band as f64, level.max(0.0)));
    ChartSeries::new(name, colour, points)
}
