//! A table that leaves doubt gets a question, and nothing changes until it is answered.

use super::*;

/// The returned folder must be kept, because the table is read again after each answer.
fn read(window: &mut Window, command: Command, bytes: impl AsRef<[u8]>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    window.run_on_file(command, &folder.path().join("table.csv"), bytes);
    folder
}

#[test]
fn a_schedule_opens_once_its_hidden_row_is_settled() {
    let mut window = Window::new();
    let _folder = read(&mut window, Command::Open, include_bytes!("../../../tests/cases/hidden-row.xls"));
    assert!(window.shows("row 5 (b) is hidden"));

    window.click("Leave it out");
    let network = &window.system().network;
    let names: Vec<&str> = network.ids().map(|id| network[id].name.as_str()).collect();
    assert!(names.contains(&"Стояк"), "{names:?}");
    assert!(!names.contains(&"b"), "{names:?}");
}

#[test]
fn a_fan_files_questions_come_one_after_another() {
    let text = "rpm;m3/h;Pa\n1400;0;100\n1400;1.600;0\n700;0;25\n700;800;0\n";
    let mut window = Window::new();
    let before = window.project().clone();
    let _folder = read(&mut window, Command::OpenFan, text);
    window.click("Cancel");
    assert!(*window.project() == before);

    let _folder = read(&mut window, Command::OpenFan, text);
    window.click("Comma: 1.250,5");
    window.click("rpm: 1400");
    assert_eq!(window.system().source(), fan("0 100\n1600 0"));
}

#[test]
fn readings_at_two_rates_wait_for_the_rate() {
    let mut window = Window::new();
    let _folder =
        read(&mut window, Command::OpenReadings, "Outlet,Measured high (m3/h),Measured low (m3/h)\nb1,310,150\n");
    assert_eq!(window.section("b1").outlet.measured, None);
    window.click("Measured high (m3/h)");
    assert_close(m3h(window.section("b1").outlet.measured.unwrap()), 310.0, 1e-9);
}
