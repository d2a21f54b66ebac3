//! Tables of parts, and schedules that name those parts.

use airsplit_engine::study;
use airsplit_model::network::{Filters, PartKind};

use super::*;

const PARTS: &str = "name,kind,loss_pa,rated_m3h,k_ls,dirty_loss_pa,damper\n\
    Swirl 200,diffuser,18,300,,,yes\nKV 125,valve,,,2.5,,\nF7,filter,90,3400,,250,\n";

fn with_parts(schedule: &str, parts: &str) -> Result<OpenedDocument, FileError> {
    read_pasted(schedule, &ReadOptions { catalogue: read_parts(parts).unwrap(), ..Default::default() })
}

#[test]
fn a_table_of_parts_reads_the_same_in_any_dialect_and_unit() {
    let parts = read_parts(PARTS).unwrap();
    assert_eq!(
        parts.iter().map(|part| (part.kind, part.has_damper)).collect::<Vec<_>>(),
        [(PartKind::Diffuser, true), (PartKind::Valve, false), (PartKind::Filter, false)]
    );
    let variants = [
        PARTS.replace(',', ";").replace('.', ","),
        format!("Parts, east wing\n\n{}", PARTS.replace(',', "\t").replace('\n', "\r\n")),
        PARTS.replace("name,kind,loss_pa,rated_m3h", "Model,Type,Pressure drop (Pa),Air flow [m³/h]"),
        PARTS.replace("k_ls", "k_m3h").replace("2.5", "9"),
    ];
    for text in &variants {
        assert_eq!(read_parts(text).unwrap(), parts, "{text}");
    }
}

#[test]
fn a_doubtful_part_is_refused_with_its_row() {
    let cases = [
        ("k_ls", "k", "needs its unit"),
        ("18,300", "18,", "row 2: the loss needs the flow"),
        ("valve", "gadget", "row 3: the kind"),
        ("F7", "KV 125", "row 4: an earlier part"),
        (",250,", ",20,", "row 4: the dirty loss"),
    ];
    for (old, new, words) in cases {
        let message = read_parts(&PARTS.replace(old, new)).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn every_use_follows_its_part() {
    let text = "id,from,diameter_mm,design_m3h,terminal_part,duct_parts\nmain,,400,,,F7\na,main,200,600,Swirl 200,\n\
        b,main,250,300,swirl 200,\n";
    let mut project = with_parts(text, PARTS).unwrap().project;
    let assert_losses = |project: &Project, [at_a, at_b, in_main]: [f64; 3]| {
        let system = first(project);
        let design = study::design(&system).unwrap();
        assert_close(design.section(id(&system, "a")).outlet.unwrap().0, at_a, 1e-9);
        assert_close(design.section(id(&system, "b")).outlet.unwrap().0, at_b, 1e-9);
        assert_close(design.section(id(&system, "main")).fittings.0, in_main, 1e-9);
    };
    // Each loss goes with the square of the flow.
    let filter = (900.0f64 / 3400.0).powi(2);
    assert_losses(&project, [72.0, 18.0, 90.0 * filter]);
    assert_eq!(first(&project).controls().len(), 2);

    project.change_shared(|shared| {
        shared.replace_part(read_parts(&PARTS.replace("18,300,,,yes", "10,300,,,no")).unwrap().remove(0));
        shared.case.filters = Filters::Dirty;
    });
    project.follow_shared();
    assert_losses(&project, [40.0, 10.0, 250.0 * filter]);
    assert_eq!(first(&project).controls(), []);
    assert!(with_parts(&text.replace("swirl 200", "F7"), PARTS).unwrap_err().to_string().contains("is no diffuser"));
    assert_refused(text, &["row 2", "F7", "no catalogue"]);
}

#[test]
fn mutated_tables_of_parts_never_panic() {
    for seed in 0..1500 {
        match read_parts(&String::from_utf8_lossy(&mutated(PARTS.into(), seed))) {
            Ok(parts) => {
                assert!(parts.iter().all(|part| part.rating.is_some() || part.k_factor.is_some()), "{parts:?}")
            }
            Err(error) => assert_ne!(error.to_string(), ""),
        }
    }
}
