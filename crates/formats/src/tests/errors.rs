//! A caller can tell the kinds and the causes of errors apart without reading their messages.

use std::io::ErrorKind;

use airsplit_model::network::Fault;
use airsplit_model::units::NumberError;

use super::*;
use crate::schedule::{AmbiguousColumn, ColumnAmbiguity};

#[test]
fn each_problem_has_its_place_and_its_cause() {
    let error = read("id,from,diameter_mm,design_m3h\nmain,,wide,\na,main,200,\n").unwrap_err();
    let unreadable =
        FileCause::UnreadableNumber { cell: "diameter".to_owned(), error: NumberError::NotANumber("wide".to_owned()) };
    let expected = [
        FileProblem::new(FilePlace::Row(2), unreadable).in_section("main"),
        FileProblem::new(FilePlace::Row(3), Fault::NoDesignFlow).in_section("a"),
    ];
    assert_eq!(error.problems(), expected);
}

#[test]
fn an_ambiguous_column_comes_with_all_headings() {
    let error = read("id,Length,diameter_in,design_cfm\na,30,12,700\n").unwrap_err();
    let column = AmbiguousColumn { header: "Length".to_owned(), ambiguity: ColumnAmbiguity::BesideUsUnits };
    assert_eq!(error.problems(), [FileProblem::new(FilePlace::Row(1), column)]);
    assert_eq!(error.headings().len(), 4);
}

#[test]
fn a_long_list_of_problems_is_cut_short() {
    let rows: String = (0..600).map(|number| format!("s{number},main,wide,100\n")).collect();
    let error = read(format!("id,from,diameter_mm,design_m3h\nmain,,200,\n{rows}")).unwrap_err();
    assert_eq!(error.problems()[500..], [FileProblem::general(FileCause::MoreProblems(100))]);
}

#[test]
fn disk_errors_and_limits_are_no_problems_of_the_content() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    let missing = open(&path, &ReadOptions::default()).unwrap_err();
    assert!(matches!(&missing.kind, FileErrorKind::Unreadable(error) if error.kind() == ErrorKind::NotFound));
    assert_eq!(missing.path.as_ref(), Some(&path));

    let unwritable = check_writable(folder.path()).unwrap_err();
    assert!(matches!(unwritable.kind, FileErrorKind::Unwritable(error) if error.kind() == ErrorKind::IsADirectory));

    std::fs::write(&path, CLEAN).unwrap();
    let too_large = disk::read_up_to(&path, 10).unwrap_err();
    assert!(matches!(too_large.kind, FileErrorKind::PastLimit(FileLimit::Bytes { most: 10, .. })));
}
