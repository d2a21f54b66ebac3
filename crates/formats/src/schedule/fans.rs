//! The columns that put a fan in a duct.

use airsplit_model::network::{DuctFan, Network, SectionId, Source};
use airsplit_model::physics::fan::{FULL_SPEED, Fan, FanCurve, FanPoint, PressureKind};
use airsplit_model::physics::sound::{Bands, FanSound, Impeller};
use airsplit_model::units::{Fraction, Power, Units};

use super::field::Field;
use super::notation::{Pairs, by_name, stored};
use super::row::{AT_DESIGN, RowReader};
use super::settings::Once;
use crate::error::{Located, shortened};
use crate::grid::squashed;
use crate::table::Cell;

const NO_CURVE: &str = "fan_curve_kind, fan_speed and fan_top_speed need a fan_curve";
const KINDS: [(&str, PressureKind); 2] = [("total", PressureKind::Total), ("static", PressureKind::Static)];

/// `m3h:Pa` or `m3h:Pa:W`, parted by spaces.
fn curve_text(curve: &FanCurve) -> String {
    let point = |(point, power): (FanPoint, Option<Power>)| -> String {
        [stored(point.flow), stored(point.pressure)]
            .into_iter()
            .chain(power.map(stored))
            .collect::<Vec<String>>()
            .join(":")
    };
    curve.rows().map(point).collect::<Vec<String>>().join(" ")
}

fn read_curve(text: &str, kind: PressureKind) -> Result<FanCurve, String> {
    let point = |pair: &str| -> Option<(FanPoint, Option<Power>)> {
        let (flow, rest) = pair.split_once(':')?;
        let (pressure, power) = rest.split_once(':').map_or((rest, None), |(pressure, power)| (pressure, Some(power)));
        let point = FanPoint { flow: Units::Si.read(flow).ok()?, pressure: Units::Si.read(pressure).ok()? };
        Some((point, power.map(|power| Units::Si.read(power)).transpose().ok()?))
    };
    let points = text
        .split_whitespace()
        .map(|pair| point(pair).ok_or_else(|| format!("\"{}\" is no m3h:Pa pair", shortened(pair))));
    FanCurve::new(points.collect::<Result<_, String>>()?, kind).map_err(|error| error.to_string())
}

/// What the estimate of a fan's sound rests on.
fn describe_estimate(pairs: &mut Pairs, sound: &mut FanSound) {
    let mut blades = Some(sound.blades);
    pairs.choice("impeller", &mut sound.impeller, &by_name(Impeller::name));
    pairs.number("speed", &mut sound.rotation);
    pairs.text("blades", &mut blades);
    sound.blades = blades.unwrap_or(sound.blades);
}

/// None where the fan has nothing for this field.
pub fn cell(fan: &DuctFan, source: &Source, field: Field) -> Option<Cell> {
    Some(match (field, source) {
        (Field::FanFlow, Source::DesignFlow) => Cell::text(AT_DESIGN),
        (Field::FanFlow, Source::Flow(flow)) => (*flow).into(),
        (Field::FanPressure, Source::Pressure(pressure)) => (*pressure).into(),
        (Field::FanSound, _) => Cell::Text(fan.sound.given?.to_string()),
        (Field::FanEstimate, _) => Cell::text(&Pairs::changes(fan.sound, FanSound::default(), describe_estimate)),
        (Field::FanCurve, Source::Fan(fan)) => Cell::Text(curve_text(&fan.curve)),
        (Field::FanKind, Source::Fan(fan)) if fan.curve.kind == PressureKind::Static => Cell::text("static"),
        (Field::FanSpeed, Source::Fan(fan)) if fan.speed != FULL_SPEED => fan.speed.into(),
        (Field::FanTopSpeed, Source::Fan(fan)) if fan.top_speed != FULL_SPEED => fan.top_speed.into(),
        _ => return None,
    })
}

#[derive(Clone)]
pub struct ListedFan {
    pub row: usize,
    pub source: Source,
    /// From the end that the row names first.
    pub position: Option<Fraction>,
}

/// What goes with a curve.
#[derive(Clone, Copy, Default, PartialEq)]
struct Running {
    kind: Option<PressureKind>,
    speed: Option<Fraction>,
    top_speed: Option<Fraction>,
}

fn in_row(reader: &mut RowReader<'_>, for_all: Option<Running>) -> Option<ListedFan> {
    let running = for_all.unwrap_or_else(|| Running {
        kind: reader.choice(Field::FanKind, &KINDS),
        speed: reader.number(Field::FanSpeed),
        top_speed: reader.number(Field::FanTopSpeed),
    });
    let curve = reader.text(Field::FanCurve).map(|text| read_curve(text, running.kind.unwrap_or_default()));
    if curve.is_none() && for_all.is_none() && running.speed.or(running.top_speed).is_some_and(|it| it != FULL_SPEED) {
        reader.causes.push(NO_CURVE.to_owned());
    }
    let curve = curve.and_then(|curve| curve.map_err(|cause| reader.causes.push(format!("fan_curve: {cause}"))).ok());
    let [speed, top_speed] = [running.speed, running.top_speed].map(|it| it.unwrap_or(FULL_SPEED));
    let is_at_design = reader.text(Field::FanFlow).is_some_and(|text| squashed(text) == AT_DESIGN);
    // A fan that stands still is told from a mere zero by its place.
    let position = reader.number(Field::FanPlace);
    let sources = [
        curve.map(|curve| Source::Fan(Fan { curve, speed, top_speed })),
        if is_at_design { Some(Source::DesignFlow) } else { reader.nonzero(Field::FanFlow).map(Source::Flow) },
        reader.nonzero(Field::FanPressure).map(Source::Pressure),
    ];
    if sources.iter().flatten().count() > 1 {
        reader.causes.push("give only one of fan_curve, fan_m3h and fan_pa".to_owned());
    }
    let mut at_rest = || {
        position?;
        reader
            .number(Field::FanFlow)
            .map(Source::Flow)
            .or_else(|| reader.number(Field::FanPressure).map(Source::Pressure))
    };
    let source = sources.into_iter().flatten().next().or_else(&mut at_rest)?;
    Some(ListedFan { row: reader.row, source, position })
}

/// One system's fans, by rising row. The speeds and the kind of a lone curve may stand in any row.
pub fn read(system: &mut Once<'_, '_>) -> Vec<ListedFan> {
    let (grid, header, rows) = (system.reader.grid, system.reader.header, system.rows);
    let filled = |field: Field| header.filled(grid, rows, field);
    let for_all = filled(Field::FanCurve).nth(1).is_none().then(|| Running {
        kind: system.choice(Field::FanKind, &KINDS),
        speed: system.number(Field::FanSpeed),
        top_speed: system.number(Field::FanTopSpeed),
    });
    let is_set = |it: Running| {
        it.kind == Some(PressureKind::Static) || [it.speed, it.top_speed].iter().flatten().any(|&it| it != FULL_SPEED)
    };
    if for_all.is_some_and(is_set) && filled(Field::FanCurve).next().is_none() {
        system.refuse(NO_CURVE);
    }
    let fields = [Field::FanCurve, Field::FanFlow, Field::FanPressure, Field::FanSpeed, Field::FanTopSpeed];
    let mut with_fans: Vec<usize> = fields.into_iter().flat_map(filled).collect();
    with_fans.sort_unstable();
    with_fans.dedup();
    let mut fans: Vec<ListedFan> = Vec::new();
    for row in with_fans {
        system.reader.row = row;
        fans.extend(in_row(system.reader, for_all));
        system.reader.hand_in(system.found);
    }
    fans
}

/// The n-th of `rows` holds the section with index n. A lone fan's sound may stand in any row.
pub fn set_sounds(reader: &mut RowReader<'_>, network: &mut Network, rows: &[u32], found: &mut Vec<Located>) {
    if !reader.header.has(Field::FanSound) && !reader.header.has(Field::FanEstimate) {
        return;
    }
    let (fans, mut earlier): (Vec<SectionId>, Option<Bands>) = (network.fans().collect(), None);
    for id in network.ids().collect::<Vec<SectionId>>() {
        reader.row = rows[id.index()] as usize;
        let holder = if let [only] = fans[..] { only } else { id };
        reader.read_with(Field::FanEstimate, |text| {
            let fan = network[holder].fan.as_mut().ok_or("it belongs in the row of its fan")?;
            Pairs::read_into(text, &mut fan.sound, describe_estimate)
        });
        if let Some(bands) = reader.parsed::<Bands>(Field::FanSound) {
            match &mut network[holder].fan {
                Some(_) if fans.len() == 1 && *earlier.get_or_insert(bands) != bands => {
                    reader.causes.push("an earlier row gives the fan another sound power".to_owned())
                }
                Some(fan) => fan.sound.given = Some(bands),
                None => reader.causes.push("fan_sound_db belongs in the row of its fan".to_owned()),
            }
        }
        reader.hand_in(found);
    }
}
