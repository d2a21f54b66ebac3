//! Each room against its limit, and the sound powers that lead there.

use airsplit_engine::study::noise;
use airsplit_engine::study::noise::{Cause, Listener, Mix, Noise, Remedies};
use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::Point;
use airsplit_model::physics::sound::Levels;
use strum::IntoEnumIterator;

use crate::chart::{Chart, Series};
use crate::content::Report;
use crate::figure::Colour;
use crate::pages::{Pages, Rank, WIDTH};
use crate::tables;

fn spectrum(listener: &Listener, mix: &Mix) -> Chart {
    let series = |name: &str, colour: Colour, levels: Levels| {
        let is_heard = levels.iter().any(|&level| level > 0.0);
        let points = levels.into_iter().enumerate().map(|(band, level)| Point::new(band as f64, level.max(0.0)));
        Series::new(name, colour, points.filter(|_| is_heard))
    };
    let mut all: Vec<Series> =
        Cause::iter().map(|it| series(it.name(), Colour::of_cause(it), mix.strand(it).sound.levels())).collect();
    all.extend(listener.limit.curve().map(|curve| series(&listener.limit.to_string(), Colour::BROWN, curve)));
    all.push(series("All", Colour::INK, mix.total().levels()));
    Chart {
        x_name: "Octave band (Hz)".to_owned(),
        y_name: "Sound pressure (dB)".to_owned(),
        x_labels: tables::BANDS.map(str::to_owned).into(),
        series: all,
    }
}

pub fn write(pages: &mut Pages, report: &Report<'_>, noises: &[Noise], listeners: &[Listener]) {
    let (project, units) = (report.project, report.units());
    let remedies = Remedies::new(project, report.results, units);
    pages.text(&noise::verdict(project, listeners));
    report.noise_caveats().iter().for_each(|(label, text)| pages.labelled(label, text));
    pages.captioned_table(&tables::listeners(project, listeners, &remedies), units);
    pages.captioned_table(&tables::remedies(project, listeners, &remedies), units);
    if let Some((worst, mix)) =
        noise::worst(listeners).and_then(|it| Some((it, it.mix(&|id| report.noise_of(noises, id))?)))
    {
        pages.heading(Rank::Caption, &format!("The spectrum of the worst: {}", abridged(worst.name(project))));
        pages.figure(spectrum(worst, &mix).figure(Point::new(WIDTH, 170.0)));
    }
    for (subject, noise) in report.subjects().zip(noises) {
        let fans = tables::fan_sounds(subject.system, subject.solved);
        for table in [fans, tables::terminal_sounds(subject.system, noise).without_empty_columns()] {
            pages.heading(Rank::Caption, &report.named(subject, &format!("{}, by octave band in Hz", table.title)));
            pages.table(&table, units);
        }
    }
}
