//! The design flows that a model states.

use super::*;

/// The office, with this property on its near terminal. `renames` maps properties to columns.
fn office_with(name: &str, value: &str, renames: &[(&str, &str)]) -> OpenedDocument {
    let (mut model, [near, _]) = IfcWriter::office(IfcDialect::Ifc4, 6.0);
    model.property(near, name, value);
    opened_with(&model, renames)
}

fn whole_m3h(opened: &OpenedDocument) -> Option<f64> {
    design_flow(&opened.project, "near").map(|flow| m3h(flow).round())
}

#[test]
fn a_flow_is_taken_with_the_unit_that_its_type_its_name_its_text_or_the_user_gives() {
    assert_eq!(whole_m3h(&office_with("Volumenstrom", "IFCVOLUMETRICFLOWRATEMEASURE(50.)", &[])), Some(180.0));
    assert_eq!(whole_m3h(&office_with("qv_SizingFlow_ls", "IFCREAL(50.)", &[])), Some(180.0));
    assert_eq!(whole_m3h(&office_with("Flow", "IFCLABEL('100 CFM')", &[])), Some(170.0));
    assert_eq!(whole_m3h(&office_with("Luft", "IFCREAL(180.)", &[("Luft", "design_m3h")])), Some(180.0));
}

#[test]
fn a_doubtful_flow_is_not_taken() {
    assert_eq!(whole_m3h(&office_with("Max Flow", "IFCVOLUMETRICFLOWRATEMEASURE(50.)", &[])), None);
    for (value, words) in [("IFCREAL(1.45)", "has no unit"), ("IFCVOLUMETRICFLOWRATEMEASURE(50000.)", "too large")] {
        let opened = office_with("AirFlowRate", value, &[]);
        assert_eq!(whole_m3h(&opened), None);
        assert_eq!(mentioned(&opened, words), ["near"]);
    }
}

#[test]
fn a_bounded_flow_counts_by_its_set_point() {
    let (mut model, [near, _]) = IfcWriter::office(IfcDialect::Ifc4, 6.0);
    let [upper, lower, set_point] = [80.0, 20.0, 50.0].map(litres);
    model.property_record(near, &format!("IFCPROPERTYBOUNDEDVALUE('AirFlowRate',$,{upper},{lower},$,{set_point})"));
    assert_eq!(whole_m3h(&opened(&model)), Some(180.0));
}
