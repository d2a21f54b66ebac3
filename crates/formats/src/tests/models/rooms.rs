//! The outlines of rooms.

use std::fmt::Display;

use super::*;

/// An L of 8 m by 8 m with arms 2 m wide, in mm. It covers 28 m².
const CORNERS: [(i32, i32); 6] = [(0, 0), (8000, 0), (8000, 2000), (2000, 2000), (2000, 8000), (0, 8000)];

/// The corners of the floor, and then those of the ceiling.
fn places() -> Vec<String> {
    [0, 2700].into_iter().flat_map(|z| CORNERS.map(|(x, y)| format!("({x}.,{y}.,{z}.)"))).collect()
}

/// The floor, the ceiling and the walls, by their corners' numbers from 1.
fn faces() -> Vec<Vec<usize>> {
    let walls = (1..=6).map(|corner| vec![corner, corner % 6 + 1, corner % 6 + 7, corner + 6]);
    [(1..=6).rev().collect(), (7..=12).collect()].into_iter().chain(walls).collect()
}

/// A STEP list, with `prefix` before each item.
fn listed(items: impl IntoIterator<Item = impl Display>, prefix: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| format!("{prefix}{item}")).collect();
    format!("({})", items.join(","))
}

fn triangles(model: &mut IfcWriter) -> Vec<usize> {
    let points = model.add(&format!("IFCCARTESIANPOINTLIST3D({})", listed(places(), "")));
    let faces = "((3,2,1),(4,3,1),(5,4,1),(6,5,1),(7,8,9),(7,9,10),(7,10,11),(7,11,12),(1,2,8),(1,8,7))";
    vec![model.add(&format!("IFCTRIANGULATEDFACESET(#{points},$,.T.,{faces},$)"))]
}

fn polygons(model: &mut IfcWriter) -> Vec<usize> {
    let points = model.add(&format!("IFCCARTESIANPOINTLIST3D({})", listed(places(), "")));
    let faces = faces().into_iter().map(|face| model.add(&format!("IFCINDEXEDPOLYGONALFACE({})", listed(face, ""))));
    let faces = listed(faces, "#");
    vec![model.add(&format!("IFCPOLYGONALFACESET(#{points},.T.,{faces},$)"))]
}

fn boundary(model: &mut IfcWriter) -> Vec<usize> {
    let points: Vec<usize> = places().iter().map(|place| model.add(&format!("IFCCARTESIANPOINT({place})"))).collect();
    let face = |corners: Vec<usize>| {
        let ring = model.add(&format!("IFCPOLYLOOP({})", listed(corners.iter().map(|corner| points[corner - 1]), "#")));
        let bound = model.add(&format!("IFCFACEOUTERBOUND(#{ring},.T.)"));
        model.add(&format!("IFCFACE((#{bound}))"))
    };
    let faces = listed(faces().into_iter().map(face), "#");
    let shell = model.add(&format!("IFCCLOSEDSHELL({faces})"));
    vec![model.add(&format!("IFCFACETEDBREP(#{shell})"))]
}

fn two_boxes(model: &mut IfcWriter) -> Vec<usize> {
    [([4.0, 1.0], [8.0, 2.0]), ([1.0, 5.0], [2.0, 6.0])]
        .map(|([x, y], sides)| model.prism([x, y, 0.0], [x, y, 2.7], &sides))
        .to_vec()
}

#[test]
fn a_room_has_its_true_outline_however_its_shape_is_made() {
    for shape in [triangles, polygons, boundary, two_boxes] {
        let mut model = IfcWriter::new(IfcDialect::Ifc4);
        let solids = shape(&mut model);
        model.product("SPACE", "Corridor", &solids, &[]);
        model.space("2", "Office", [7.0, 7.0], [10.0, 10.0]);
        model.outlet("end", at(-3.0, 3.0), at(3.0, 3.0), &[0.2]);
        let project = opened(&model).project;
        let (_, corridor) = project.shared().rooms.iter().next().unwrap();
        assert_eq!(corridor.outline.len(), 6);
        assert_close(corridor.floor_area(), 28.0, 1e-6);
        assert_eq!(project.shared().rooms[section(&project, "end").room.unwrap()].name, "2 Office");
    }
}
