//! The end of a balancing report: the fans' data, the instruments and the signatures. What the project does not know is
//! left blank, to be filled in.

use airsplit_engine::solver::Solved;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{SectionId, Shared, Source, System};
use airsplit_model::note::{capitalised, fan_name};
use airsplit_model::units::{Flow, UnitSystem};

/// What the trade's forms ask of each fan, beyond its duty.
const READ_ON_SITE: [&str; 5] =
    ["Make, type and size", "Revolutions a minute", "Motor power and voltage", "Motor current", "Filter pressure drop"];

fn table_of_texts<const N: usize>(title: &'static str, columns: [Column; N], rows: Vec<[String; N]>) -> Table<'static> {
    Table::new(title, columns.to_vec(), (0..rows.len()).collect(), move |index: usize| {
        rows[index].iter().map(|text| Cell::text(text)).collect()
    })
}

/// Each fan's calculated duty, beside what was measured together with the present readings.
pub fn fan_data(system: &System, solved: &Solved, units: UnitSystem) -> Table<'static> {
    let circuit = &solved.circuit;
    let mut rows = Vec::new();
    for (index, fan) in circuit.fans.iter().enumerate() {
        let mut add = |item: &str, calculated: Option<String>, measured: Option<String>| {
            let item = if circuit.has_one_fan() {
                item.to_owned()
            } else {
                format!("{}: {}", capitalised(fan_name(system, fan.section)), item.to_lowercase())
            };
            rows.push([item, calculated.unwrap_or_default(), measured.unwrap_or_default()]);
        };
        let duty = circuit.without_wind(solved.solution.duties[index]);
        let speed = if let Source::Fan(curve) = &fan.source { Some(units.show(curve.speed)) } else { None };
        let [pressure, measured_speed] = if index == 0 {
            [
                system.measured_pressure.map(|pressure| units.show(pressure)),
                system.measured_speed.map(|speed| units.show(speed)),
            ]
        } else {
            [None, None]
        };

        let traverse = system.network[fan.section].outlet.measured;
        add("Flow, by traverse", Some(units.show(duty.flow)), traverse.map(|flow| units.show(flow)));
        if circuit.has_one_fan() {
            let total = total_of_readings(system, solved).map(|flow| units.show(flow));
            add(
                "Flow, as the sum of the terminals",
                Some(format!("{} (design)", units.show(circuit.design_flow()))),
                total,
            );
        }
        add("Total pressure", Some(units.show(duty.pressure)), pressure);
        add("Speed, as a share of the curve's speed", speed, measured_speed);
        for item in READ_ON_SITE {
            add(item, None, None);
        }
    }
    let columns =
        [Column::text("item", "Fan"), Column::text("calculated", "Calculated"), Column::text("found", "Found on site")];
    table_of_texts("Fan data", columns, rows)
}

/// None unless every outlet on the system's main side has a present reading.
fn total_of_readings(system: &System, solved: &Solved) -> Option<Flow> {
    let network = &system.network;
    let kind = system.kind();
    let counts = |&id: &SectionId| solved.is_outlet(id) && solved.design(id).0 > 0.0 && network.direction(id) == kind;
    network.outlets().filter(counts).map(|id| network[id].outlet.measured).sum()
}

pub fn sign_off(shared: &Shared, units: UnitSystem) -> Table<'static> {
    let details = &shared.details;
    let uncertainty = format!("taken as ±{}", units.show_typed(shared.reading_spread));
    let rows = [
        ["Instruments", &details.instruments],
        ["Last calibrated on", ""],
        ["Uncertainty of a reading", &uncertainty],
        ["Measured by", &details.measured_by],
        ["Date and signature", ""],
        ["Witnessed by", ""],
        ["Date and signature", ""],
    ];
    let columns = [Column::text("item", "Item"), Column::text("entry", "Entry")];
    table_of_texts("Instruments and signatures", columns, rows.map(|row| row.map(str::to_owned)).to_vec())
}
