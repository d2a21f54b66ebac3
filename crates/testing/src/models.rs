//! Writes small IFC models for tests. Places and sizes are given in metres.
//!
//! A duct's size is a slice: one number is a diameter, and two are a width and a height. Each method that adds a record
//! returns that record's number.

use std::collections::HashSet;

/// A place or a direction.
pub type Xyz = [f64; 3];

const UP: Xyz = [0.0, 0.0, 1.0];

/// The schema of a model, and how it says what is joined to what.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum IfcDialect {
    /// IFC2X3, which has general classes with specific types.
    Ifc2x3,
    /// IFC4, with its ports nested in their elements.
    Ifc4,
    /// IFC4X3 in feet, with ports that no relationship connects.
    Unconnected,
    /// IFC4 with shapes but no ports.
    Portless,
}

pub struct IfcWriter {
    dialect: IfcDialect,
    /// The record with the number n has the index n - 1.
    records: Vec<String>,
    ports: Vec<WrittenPort>,
}

struct WrittenPort {
    record: usize,
    element: usize,
    place: Xyz,
}

/// The GlobalId that an element of this name gets.
pub fn global_id(name: &str) -> String {
    format!("{name:_>22}")
}

impl IfcWriter {
    /// A model with its units, its project and two storeys. Flows are in litres per second.
    pub fn new(dialect: IfcDialect) -> Self {
        let mut model = Self { dialect, records: Vec::new(), ports: Vec::new() };
        let units = model.add_units();
        model.add(&format!("IFCPROJECT('p',$,'B\\X2\\00FC\\X0\\ro ''A''',$,$,$,$,$,#{units})"));
        for (name, height) in [("Ground", 0.0), ("First", 4.0)] {
            let placement = model.placement([0.0, 0.0, height], UP);
            model.add(&format!("IFCBUILDINGSTOREY('{name}',$,'{name}',$,$,#{placement},$,$,.ELEMENT.,$)"));
        }
        model
    }

    /// A fan's 400×250 main with a 45° branch, then a taper to Ø200, an elbow of r/D 1.5 and a drop to a second room.
    /// Returns the model with its terminals "near" and "far", which have no flows yet.
    pub fn office(dialect: IfcDialect, round_length: f64) -> (Self, [usize; 2]) {
        const MAIN: [f64; 2] = [0.4, 0.25];
        const ROUND: [f64; 1] = [0.2];
        const BRANCH: [f64; 1] = [0.16];
        let at = |x: f64, y: f64| [x, y, 3.0];

        let mut model = Self::new(dialect);
        model.space("101", "Office", [7.0, 3.0], [4.0, 3.0]);
        model.space("102", "Hall", [14.0, 0.0], [10.0, 2.0]);

        model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &MAIN);
        let main = model.sideways_duct("main", at(0.0, 0.0), at(4.5, 0.0), MAIN);
        model.fitting("tee", at(5.0, 0.0), &[(at(4.5, 0.0), &MAIN), (at(5.5, 0.0), &MAIN), (at(5.5, 0.5), &BRANCH)]);
        let near = model.outlet("near", at(5.5, 0.5), at(7.5, 2.5), &BRANCH);
        model.sideways_duct("short", at(5.5, 0.0), at(5.7, 0.0), MAIN);
        model.fitting("taper", at(5.9, 0.0), &[(at(5.7, 0.0), &MAIN), (at(6.1, 0.0), &ROUND)]);

        let round_end = 6.1 + round_length;
        let corner = round_end + 0.3;
        model.duct("round", at(6.1, 0.0), at(round_end, 0.0), &ROUND);
        model.fitting("elbow", at(corner, 0.0), &[(at(round_end, 0.0), &ROUND), ([corner, 0.0, 2.7], &ROUND)]);
        let far = model.outlet("far", [corner, 0.0, 2.7], [corner, 0.0, 2.2], &ROUND);

        model.system("Zuluft 1", &[main, near, far]);
        (model, [near, far])
    }

    /// The whole file. Ports that lie at the same place are connected, if the dialect does that.
    pub fn text(&self) -> String {
        let schema = match self.dialect {
            IfcDialect::Ifc2x3 => "IFC2X3",
            IfcDialect::Ifc4 | IfcDialect::Portless => "IFC4",
            IfcDialect::Unconnected => "IFC4X3_ADD2",
        };
        // The reader must not take the comment for a record.
        let mut text = format!(
            "ISO-10303-21;\nHEADER;\n/* #1=IFCWALL(); */\nFILE_DESCRIPTION((''),'2;1');\n\
             FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
        );
        for (index, record) in self.records.iter().chain(&self.port_connections()).enumerate() {
            text += &format!("#{}= {record};\n", index + 1);
        }
        text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }

    pub fn add(&mut self, record: &str) -> usize {
        self.records.push(record.to_owned());
        self.records.len()
    }

    /// A solid of this size between two places.
    pub fn prism(&mut self, from: Xyz, to: Xyz, size: &[f64]) -> usize {
        let profile = match *size {
            [diameter] => format!("IFCCIRCLEPROFILEDEF(.AREA.,$,$,{})", self.length(diameter / 2.0)),
            [width, height] => {
                format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{},{})", self.length(width), self.length(height))
            }
            _ => panic!("a size has one number or two"),
        };
        let profile = self.add(&profile);
        let axes = self.axes(from, difference(to, from));
        let up = self.add("IFCDIRECTION((0.,0.,1.))");
        let depth = self.length(norm(difference(to, from)));
        self.add(&format!("IFCEXTRUDEDAREASOLID(#{profile},#{axes},#{up},{depth})"))
    }

    /// `class` is the name in IFC4, without `IFC`. Each port has its place and its outward direction.
    pub fn product(&mut self, class: &str, name: &str, solids: &[usize], ports: &[(Xyz, Xyz)]) -> usize {
        let body = self.add(&format!("IFCSHAPEREPRESENTATION($,'Body','SweptSolid',{})", references(solids)));
        let shape = self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))"));
        let placement = self.placement([0.0; 3], UP);

        let general_class = if self.dialect == IfcDialect::Ifc2x3 { class_in_ifc2x3(class) } else { None };
        let written_class = general_class.unwrap_or(class);
        let product =
            self.add(&format!("IFC{written_class}('{}',$,'{name}',$,$,#{placement},#{shape},$)", global_id(name)));
        if general_class.is_some() {
            self.add_type(product, class, "$");
        }

        for &(place, outward) in ports {
            self.port(product, place, outward);
        }
        product
    }

    pub fn port(&mut self, element: usize, place: Xyz, outward: Xyz) {
        if self.dialect == IfcDialect::Portless {
            return;
        }
        let placement = self.placement(place, outward);
        let record = self.add(&format!("IFCDISTRIBUTIONPORT('o',$,$,$,$,#{placement},$,.SOURCEANDSINK.)"));
        if self.dialect == IfcDialect::Ifc2x3 {
            self.add(&format!("IFCRELCONNECTSPORTTOELEMENT('r',$,$,$,#{record},#{element})"));
        } else {
            self.add(&format!("IFCRELNESTS('r',$,$,$,#{element},(#{record}))"));
        }
        self.ports.push(WrittenPort { record, element, place });
    }

    /// An element of any class that air passes straight through.
    pub fn straight(&mut self, class: &str, name: &str, from: Xyz, to: Xyz, size: &[f64]) -> usize {
        let solid = self.prism(from, to, size);
        self.product(class, name, &[solid], &end_ports(from, to))
    }

    pub fn duct(&mut self, name: &str, from: Xyz, to: Xyz, size: &[f64]) -> usize {
        self.straight("DUCTSEGMENT", name, from, to, size)
    }

    /// An element with a leg from its middle to each port. Each port has its place and its size.
    pub fn star(&mut self, class: &str, name: &str, middle: Xyz, ports: &[(Xyz, &[f64])]) -> usize {
        let solids: Vec<usize> = ports.iter().map(|&(place, size)| self.prism(middle, place, size)).collect();
        let ports: Vec<(Xyz, Xyz)> = ports.iter().map(|&(place, _)| (place, difference(place, middle))).collect();
        self.product(class, name, &solids, &ports)
    }

    pub fn fitting(&mut self, name: &str, middle: Xyz, ports: &[(Xyz, &[f64])]) -> usize {
        self.star("DUCTFITTING", name, middle, ports)
    }

    /// A terminal for the end of a duct that runs from `from` to `to`.
    pub fn terminal(&mut self, name: &str, from: Xyz, to: Xyz, size: &[f64]) -> usize {
        let along = difference(to, from);
        let face = [0, 1, 2].map(|axis| to[axis] + 0.1 * along[axis] / norm(along));
        self.star("AIRTERMINAL", name, face, &[(to, size)])
    }

    /// A duct called "to NAME" with a terminal called NAME. Returns the terminal.
    pub fn outlet(&mut self, name: &str, from: Xyz, to: Xyz, size: &[f64]) -> usize {
        self.duct(&format!("to {name}"), from, to, size);
        self.terminal(name, from, to, size)
    }

    /// A rectangular room on the ground floor.
    pub fn space(&mut self, number: &str, name: &str, [x, y]: [f64; 2], sides: [f64; 2]) {
        let solid = self.prism([x, y, 0.0], [x, y, 2.7], &sides);
        let space = self.product("SPACE", number, &[solid], &[]);
        // The last attribute is the LongName.
        self.records[space - 1] = self.records[space - 1].replace(",$)", &format!(",'{name}')"));
    }

    pub fn system(&mut self, name: &str, members: &[usize]) {
        let system = self.add(&format!("IFCSYSTEM('g',$,'{name}',$,$)"));
        self.add(&format!("IFCRELASSIGNSTOGROUP('r',$,$,$,{},$,#{system})", references(members)));
    }

    /// `value` is a typed value, such as `IFCREAL(5.)`.
    pub fn property(&mut self, element: usize, name: &str, value: &str) {
        self.property_record(element, &single_value(name, value));
    }

    /// `record` is a property of any class.
    pub fn property_record(&mut self, element: usize, record: &str) {
        let property = self.add(record);
        let set = self.property_set(&[property]);
        self.add(&format!("IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#{element}),#{set})"));
    }

    /// Gives the element a type of its own, with these names and values as its properties.
    pub fn type_with_properties(&mut self, element: usize, class: &str, values: &[(&str, &str)]) {
        let properties: Vec<usize> = values.iter().map(|(name, value)| self.add(&single_value(name, value))).collect();
        let set = self.property_set(&properties);
        self.add_type(element, class, &references(&[set]));
    }

    pub fn design_flow(&mut self, terminal: usize, litres_per_second: f64) {
        self.property(terminal, "AirFlowRate", &format!("IFCVOLUMETRICFLOWRATEMEASURE({litres_per_second:.3})"));
    }

    fn add_units(&mut self) -> usize {
        let length = if self.dialect == IfcDialect::Unconnected {
            let metre = self.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
            let factor = self.add(&format!("IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),#{metre})"));
            self.add(&format!("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#{factor})"))
        } else {
            self.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)")
        };

        let decimetre = self.add("IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.)");
        let litre = self.add(&format!("IFCDERIVEDUNITELEMENT(#{decimetre},3)"));
        let second = self.add("IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.)");
        let per_second = self.add(&format!("IFCDERIVEDUNITELEMENT(#{second},-1)"));
        let flow = self.add(&format!("IFCDERIVEDUNIT((#{litre},#{per_second}),.VOLUMETRICFLOWRATEUNIT.,$)"));
        self.add(&format!("IFCUNITASSIGNMENT((#{length},#{flow}))"))
    }

    /// A length in the model's unit.
    fn length(&self, metres: f64) -> String {
        let unit = if self.dialect == IfcDialect::Unconnected { 0.3048 } else { 0.001 };
        format!("{:.6}", metres / unit)
    }

    fn direction(&mut self, [x, y, z]: Xyz) -> usize {
        self.add(&format!("IFCDIRECTION(({x:.9},{y:.9},{z:.9}))"))
    }

    /// A frame whose x axis is level.
    fn axes(&mut self, origin: Xyz, z_axis: Xyz) -> usize {
        let is_upright = z_axis[0] == 0.0 && z_axis[1] == 0.0;
        let x_axis = if is_upright { [1.0, 0.0, 0.0] } else { [-z_axis[1], z_axis[0], 0.0] };
        let origin = self.add(&format!("IFCCARTESIANPOINT(({}))", origin.map(|metres| self.length(metres)).join(",")));
        let z_axis = self.direction(z_axis);
        let x_axis = self.direction(x_axis);
        self.add(&format!("IFCAXIS2PLACEMENT3D(#{origin},#{z_axis},#{x_axis})"))
    }

    fn placement(&mut self, origin: Xyz, z_axis: Xyz) -> usize {
        let axes = self.axes(origin, z_axis);
        self.add(&format!("IFCLOCALPLACEMENT($,#{axes})"))
    }

    /// A duct along the x axis that is extruded upward, as Revit writes it.
    fn sideways_duct(&mut self, name: &str, from: Xyz, to: Xyz, [width, height]: [f64; 2]) -> usize {
        let [bottom, top] = [-0.5, 0.5].map(|side| [from[0].midpoint(to[0]), from[1], from[2] + side * height]);
        let solid = self.prism(bottom, top, &[to[0] - from[0], width]);
        self.product("DUCTSEGMENT", name, &[solid], &end_ports(from, to))
    }

    fn property_set(&mut self, properties: &[usize]) -> usize {
        self.add(&format!("IFCPROPERTYSET('s',$,'Set',$,{})", references(properties)))
    }

    fn add_type(&mut self, element: usize, class: &str, property_sets: &str) {
        let record = self.add(&format!("IFC{class}TYPE('t',$,'Standard',$,$,{property_sets},$,$,$,.NOTDEFINED.)"));
        self.add(&format!("IFCRELDEFINESBYTYPE('r',$,$,$,(#{element}),#{record})"));
    }

    /// Connects each port to the next free port of another element at the same place.
    fn port_connections(&self) -> Vec<String> {
        let mut connections = Vec::new();
        if self.dialect == IfcDialect::Unconnected {
            return connections;
        }

        let mut taken = HashSet::new();
        for (index, port) in self.ports.iter().enumerate() {
            let is_mate = |other: &&WrittenPort| {
                !taken.contains(&other.record) && other.element != port.element && other.place == port.place
            };
            if !taken.contains(&port.record)
                && let Some(mate) = self.ports[index..].iter().find(is_mate)
            {
                taken.insert(mate.record);
                connections.push(format!("IFCRELCONNECTSPORTS('r',$,$,$,#{},#{},$)", port.record, mate.record));
            }
        }
        connections
    }
}

fn class_in_ifc2x3(class: &str) -> Option<&'static str> {
    match class {
        "DUCTSEGMENT" | "PIPESEGMENT" => Some("FLOWSEGMENT"),
        "DUCTFITTING" => Some("FLOWFITTING"),
        "AIRTERMINAL" => Some("FLOWTERMINAL"),
        "DAMPER" => Some("FLOWCONTROLLER"),
        "FAN" => Some("FLOWMOVINGDEVICE"),
        "DUCTSILENCER" => Some("FLOWTREATMENTDEVICE"),
        "UNITARYEQUIPMENT" => Some("ENERGYCONVERSIONDEVICE"),
        _ => None,
    }
}

fn single_value(name: &str, value: &str) -> String {
    format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)")
}

/// A list such as `(#1,#2)`.
fn references(records: &[usize]) -> String {
    let references: Vec<String> = records.iter().map(|record| format!("#{record}")).collect();
    format!("({})", references.join(","))
}

fn end_ports(from: Xyz, to: Xyz) -> [(Xyz, Xyz); 2] {
    [(from, difference(from, to)), (to, difference(to, from))]
}

fn difference(a: Xyz, b: Xyz) -> Xyz {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn norm([x, y, z]: Xyz) -> f64 {
    (x * x + y * y + z * z).sqrt()
}
