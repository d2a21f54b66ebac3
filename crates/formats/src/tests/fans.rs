//! Fan curves, as makers publish them and users type them.

use airsplit_model::physics::fan::{FanCurve, PressureKind};
use airsplit_model::units::{DecimalMark, UnitSystem};

use super::*;

/// The flow in m³/h and the pressure in Pa of the curve that most of these files hold.
const POINTS: [(f64, f64); 3] = [(0.0, 700.0), (1500.0, 480.0), (2400.0, 0.0)];

fn curve(bytes: impl Into<Vec<u8>>) -> Result<FanCurve, FileError> {
    fan::from_bytes(bytes.into(), &ReadOptions::default()).map(|file| file.curve)
}

#[track_caller]
fn assert_is_the_curve(found: Result<FanCurve, FileError>, kind: PressureKind, name: &str) {
    let found = found.unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(found.kind, kind, "{name}");
    assert_eq!(found.rows().count(), POINTS.len(), "{name}");
    for ((point, _), (flow, pressure)) in found.rows().zip(POINTS) {
        assert!((m3h(point.flow) - flow).abs() < 0.5 && (point.pressure.0 - pressure).abs() < 0.5, "{name}: {found:?}");
    }
}

#[test]
fn a_curve_reads_the_same_however_it_is_laid_out() {
    let texts = [
        "0 700\n1500 480\n2400 0",
        "0, 700\n1500, 480\n2400, 0\n",
        "Fan K315\n0 700,0\n1500 480,0\n2400 0\n",
        "m3/h Pa\n0 700\n1500 480\n2400 0\n",
        "Flow (L/s) Total pressure (Pa)\n0 700\n416.7 480\n666.7 0\n",
        "Pressure curve of fan K315\nm3/h,Pa\n0,700\n1500,480\n2400,0\n",
        "Pressure curve of fan K315\n0,700\n1500,480\n2400,0\nMeasured to ISO 5801\n",
        "Speed;1450;Wheel;315\n\nPressure [kPa];Flow [m³/s]\n0,7;0\n0,48;0,4167\n0;0,6667\n",
        "Q (m3/h),P (mmH2O)\n0,71.38\n1500,48.95\n2400,0\n",
        "cfm,inches H2O\n0,2.810\n882.9,1.927\n1412.6,0\n",
        "# cfm inwg\n0 2.810\n882.9 1.927\n1412.6 0\n",
        "Volumenstrom\tDruck\nm³/min\tmbar\n0\t7\n25\t4,8\n40\t0\n",
        "m3/h;Pa\n0;700\n1.500;480,0\n2.400;0\n",
        "0 cfm 700 Pa\n882.9 cfm 480 Pa\n1412.6 cfm 0 Pa\n",
        "Point,m3/h,Static (Pa),Total (Pa),rpm\nA,0,700,700,1450\nB,1500,440,480,1440\nC,2400,0,0,1430\n",
        "Impeller inertia 0.45 kgm2\nm3/h,Pa\n0,700\n1500,480\n2400,0\n",
        "Motor 0.55 kW, air 0.9 kg/m3\nm3/h,Pa\n0,525\n1500,360\n2400,0\n",
        "m3/h,Pa\n-,-\n0,700\n1500,480\n2400,0\n",
        "rho = 0.9\nm3/h,daPa\n0,52.5\n1500,36\n2400,0\n",
        "Speed,1450,Voltage,230\nPoles,4,Hz,50\nm3/h,Pa\n0,700\n1500,480\n2400,0\n",
        "Total pressure Air flow\n700 0\n480 1500\n0 2400\n",
        "700 Pa,0 m3/h\n480 Pa,1500 m3/h\n0 Pa,2400 m3/h\n",
        "cfm\tin wg\n0\t2.810\n883\t1.927\n1412.6\t0\n",
        "Pump station 2, fan SP-2\nAnti-static impeller, static efficiency 55%\nm3/h,Pa\n0,700\n1500,480\n2400,0\n",
        "Air density 0.9 kg/m3\nm3/h,Pa\n0,525\n1500,360\n2400,0\n",
        "m3/h,Pa\n0,560.65\n1500,384.44\n2400,0\nAt 0.06 lb/ft³\n",
    ];
    for text in texts {
        assert_is_the_curve(curve(text), PressureKind::Total, text);
    }
    let utf16: Vec<u8> = format!("\u{feff}{}", texts[11]).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_is_the_curve(curve(utf16), PressureKind::Total, "UTF-16");
    assert_is_the_curve(curve(encoding_rs::WINDOWS_1252.encode(texts[7]).0), PressureKind::Total, "Windows-1252");
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Cover").unwrap();
    let sheet = book.add_worksheet().write_row(2, 1, ["Flow (m³/h)", "Pressure (Pa)"]).unwrap();
    sheet.write_row_matrix(3, 1, POINTS.map(<[f64; 2]>::from)).unwrap();
    assert_is_the_curve(curve(book.save_to_buffer().unwrap()), PressureKind::Total, "workbook");
}

#[test]
fn static_pressure_is_told_from_total() {
    for top in [
        "Flow (m3/h),Static pressure (Pa)",
        "m3/h,ESP (Pa)",
        "Static pressure curve\nm3/h,Pa",
        "Flow,Static\nm3/h,Pa",
        "Q;Ps",
        "m3/h,E.S.P. (Pa)",
        "V (m3/h),Δpst (Pa)",
        "m3/h,p_fs (Pa)",
        "Total efficiency 62%, static pressure curve\nm3/h,Pa",
    ] {
        let points = if top.contains(';') { "0;700\n1500;480\n2400;0" } else { "0,700\n1500,480\n2400,0" };
        assert_is_the_curve(curve(format!("{top}\n{points}")), PressureKind::Static, top);
    }
    assert_is_the_curve(
        curve("m3/h,Pa\n0,700\n1500,480\n2400,0\nPressures are static"),
        PressureKind::Static,
        "footnote",
    );
}

#[test]
fn what_is_not_certain_is_refused() {
    let cases = [
        ("m3/h,Pressure (psi)\n0,0.1\n2400,0", "psi"),
        ("m3/h,Pressure cm wg\n0,7\n2400,0", "cm wg"),
        ("Flow (gpm),Pa\n0,700\n2400,0", "gpm"),
        ("cfm,SP\n0,2.8\n1400,0", "no unit"),
        ("m3/h;Pa\n0;700\n1.500;480\n2.400;0", "decimal mark"),
        ("m3/h\tPa\n0\t700\n1.500\t480\n2.400\t0", "decimal mark"),
        ("m3/h,Pa\n0,700\n1.5,480\n2.4,0", "under 10 m³/h"),
        ("m3/h,Pa\n0,700\n15.000,480\n24.000,0", "decimal mark"),
        ("m3/h,Pa\n0,1.400\n1500,960\n2400,0", "decimal mark"),
        ("m3/h,Pressure in cm wg\n0,7\n2400,0", "cm wg"),
        ("Flow (m3/h) x 100,Pa\n0,700\n24,0", "x 100"),
        ("Units: l/s and Pa\nFlow,Pressure\n0,700\n667,0", "no unit"),
        ("0,700\n667,0\nUnits: l/s and Pa", "not clear"),
        ("# Pressure against flow\n700,0\n0,2400", "not clear"),
        ("0,700,150\n2400,0,340", "not clear"),
        ("Flows are in cfm\n0,700\n2400,0", "not clear"),
        ("m3/h,Low (Pa),High (Pa)\n0,300,700\n2400,0,0", "2 curves"),
        ("m3/h,Pa\n0,\n1500,480\n2400,0", "row 2: pressure"),
        ("0 300\n500", "row 2"),
        ("m3/h,Pa\n0,700\n1500,480,5\n2400,0\n", "row 3"),
        ("Density: see page 4\nm3/h,Pa\n0,700\n2400,0", "density"),
    ];
    for (text, words) in cases {
        let message = curve(text).expect_err(text).to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
    let options = ReadOptions { decimal_mark: Some(DecimalMark::Comma), ..Default::default() };
    assert_is_the_curve(
        fan::from_bytes(cases[4].0.into(), &options).map(|file| file.curve),
        PressureKind::Total,
        "told",
    );
}

#[test]
fn the_power_and_the_kind_survive_typing_and_both_kinds_of_file() {
    let folder = tempfile::tempdir().unwrap();
    let source = fan("m3/h,Static (Pa),Power (kW)\n0,700,0.15\n1500,480,0.33\n2400,0,0.34");
    let airsplit_model::network::Source::Fan(given) = &source else { panic!() };
    assert_eq!(given.curve.rows().map(|(_, power)| power.unwrap().0).collect::<Vec<_>>(), [150.0, 330.0, 340.0]);
    assert_eq!(
        fan::read_typed(&fan::to_text(&given.curve, UnitSystem::Si), UnitSystem::Us).unwrap().curve,
        given.curve
    );
    assert_is_the_curve(
        fan::read_typed(&fan::to_text(&given.curve, UnitSystem::Us), UnitSystem::Si).map(|file| file.curve),
        PressureKind::Static,
        "US",
    );
    let project = Project::from(with_source(Example::Fan.system(), source.clone()));
    for path in ["a.ron", "a.csv"].map(|name| folder.path().join(name)) {
        save(&project, &path, Default::default()).unwrap();
        assert_eq!(first(&open(&path, &ReadOptions::default()).unwrap().project).source(), source);
    }
}

#[test]
fn mutated_fan_files_never_panic() {
    let text = "Fan K315, 1.2 kg/m³\nFlow (m³/h),Static [Pa],W\n0,700,150\n1500,480,330\n2400,0,340\n";
    for seed in 0..2000 {
        let bytes = mutated(if seed % 2 == 0 { text.into() } else { text.replace(',', " ").into() }, seed);
        match curve(bytes) {
            Ok(curve) => {
                assert!(curve.rows().all(|(point, _)| point.flow.0.is_finite() && point.pressure.0.is_finite()))
            }
            Err(error) => assert_ne!(error.to_string(), ""),
        }
    }
}
