//! Balancing reports, lists of design flows, and readings that are pasted.

use airsplit_model::units::{Flow, UnitSystem};

use super::*;
use crate::outlets::WantedFlows;

const SCHEDULE: &str = "id,from,diameter_mm,design_m3h,room\nmain,,315,,\n\
    S-1,main,160,180,101 Office\nS-2,main,200,360,102 Hall\nS-3,main,200,360,102 Hall\n";

/// The wanted flows of the three outlets in m³/h, after the table has been applied to the project.
fn listed(text: &str, wanted: WantedFlows) -> Result<[Option<f64>; 3], FileError> {
    let mut project = project(SCHEDULE);
    let system = project.first();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    std::fs::write(&path, text).unwrap();
    outlets::open(&path, (&project, &[system]), wanted, &ReadOptions::default(), UnitSystem::Si)?.apply(&mut project);

    Ok(["S-1", "S-2", "S-3"].map(|name| {
        let duct = project[system].network.duct(id(&project[system], name));
        let flow = match wanted {
            WantedFlows::Readings => duct.section.outlet.measured,
            WantedFlows::DesignFlows => duct.operation.design,
        };
        flow.map(|flow| m3h(flow).round())
    }))
}

#[test]
fn a_balancing_report_gives_the_readings() {
    let reports = [
        "outlet,design,actual\nS-1,180,162\nS-2,360,396\nS-3,360,\n",
        "Outlet,Design,Actual\ns-2,100,110\ns-1,50,45\nTotal,150,155\n",
        "Air balance\nRoom,No.,Size,Design (l/s),Preliminary (l/s),Final (l/s),% of design\n\
         Office,S-1,160,50,30,45,90%\nHall,S-2,200,100,140,110,110%\n",
        "Outlet,Design,,Actual,\n,FPM,CFM,FPM,CFM\nS-1,500,106,450,95.35\nS-2,600,212,660,233.08\n",
        "Auslass;Soll [m³/h];Ist [m³/h]\nS-1;180;162,0\nS-2;360;396,0\n",
        "outlet,k (l/s),dp (Pa)\nS-1,9,25\nS-2,11,-100\n",
        "Outlet,Design (m3/h),K-factor,Pressure (Pa),Actual (m3/h)\nS-1,180,32.4,25,\nS-2,360,39.6,1,396\n",
    ];
    for text in reports {
        assert_eq!(listed(text, WantedFlows::Readings).unwrap(), [Some(162.0), Some(396.0), None], "{text}");
    }
}

#[test]
fn a_report_that_leaves_doubt_is_refused() {
    let refused = [
        ("outlet,actual_m3h\nS-1,162\nS-9,300\n", "row 3: no outlet is called \"S-9\""),
        ("outlet,actual_m3h\nS-1,162\nS-1,170\n", "same outlet"),
        ("outlet,actual\nS-1,45\nS-2,110\n", "names no unit"),
        ("outlet,design_m3h,k,dp_pa\nS-1,180,9,25\n", "Which unit"),
        ("outlet,dp_pa\nS-1,25\n", "needs a k-factor"),
        ("outlet,design_m3h\nS-1,180\n", "no readings"),
    ];
    for (text, words) in refused {
        let message = listed(text, WantedFlows::Readings).unwrap_err().to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn design_flows_come_by_outlet_or_by_room() {
    assert_eq!(
        listed("id,design_ls\nS-2,25\n", WantedFlows::DesignFlows).unwrap(),
        [Some(180.0), Some(90.0), Some(360.0)]
    );
    for text in [
        "Room,Supply (m3/h),Extract (m3/h)\n101,100,90\nHall,500,\n",
        "Raum;Volumenstrom m³/h\n101 Office;100\n102;500\n",
    ] {
        assert_eq!(listed(text, WantedFlows::DesignFlows).unwrap(), [Some(100.0), Some(250.0), Some(250.0)]);
    }
}

#[test]
fn pasted_lists_are_read_with_their_units() {
    let system = schedule(CLEAN);
    let outlets: Vec<_> = system.network.outlets().collect();
    let readings = |text| lists::readings(text, &system, &outlets, UnitSystem::SiLitres);
    assert_eq!(readings("\n500").unwrap(), [(outlets[0], None), (outlets[1], Some(Flow(0.5)))]);
    assert_eq!(readings("Büro 1\t500").unwrap(), [(outlets[0], Some(Flow(0.5)))]);
    assert!(readings("attic\t500").unwrap_err().to_string().contains("attic"));
}
