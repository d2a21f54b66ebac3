//! Writes small IFC models. Places are given in metres.

use std::fmt::Write;

const ORIGIN: &str = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n";

pub type At = [f64; 3];

/// How a model says what is joined to what.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Dialect {
    /// IFC2X3: generic classes with types, and ports that are connected to their elements.
    Old,
    /// IFC4, with nested ports.
    New,
    /// IFC4X3 in feet, with ports that no relation connects.
    Unconnected,
    /// IFC4 with shapes alone.
    Portless,
}

pub struct Model {
    dialect: Dialect,
    records: Vec<String>,
    /// With its element.
    ports: Vec<(usize, usize, At)>,
}

fn minus(a: At, b: At) -> At {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

fn norm(a: At) -> f64 {
    a.iter().map(|it| it * it).sum::<f64>().sqrt()
}

/// The GlobalId that an element of this name gets.
pub fn global_id(name: &str) -> String {
    format!("{name:_>22}")
}

impl Model {
    pub fn new(dialect: Dialect) -> Self {
        let mut model = Self { dialect, records: Vec::new(), ports: Vec::new() };
        let metre = model.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
        let length = if dialect == Dialect::Unconnected {
            let factor = model.add(&format!("IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),#{metre})"));
            model.add(&format!("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#{factor})"))
        } else {
            model.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)")
        };
        let parts = [("LENGTHUNIT.,.DECI.,.METRE", 3), ("TIMEUNIT.,$,.SECOND", -1)].map(|(unit, power)| {
            let unit = model.add(&format!("IFCSIUNIT(*,.{unit}.)"));
            model.add(&format!("IFCDERIVEDUNITELEMENT(#{unit},{power})"))
        });
        let litres = model.add(&format!("IFCDERIVEDUNIT((#{},#{}),.VOLUMETRICFLOWRATEUNIT.,$)", parts[0], parts[1]));
        let units = model.add(&format!("IFCUNITASSIGNMENT((#{length},#{litres}))"));
        model.add(&format!("IFCPROJECT('p',$,'B\\X2\\00FC\\X0\\ro ''A''',$,$,$,$,$,#{units})"));
        for (name, height) in [("Ground", 0.0), ("First", 4.0)] {
            let place = model.placement([0.0, 0.0, height], [0.0, 0.0, 1.0]);
            model.add(&format!("IFCBUILDINGSTOREY('{name}',$,'{name}',$,$,#{place},$,$,.ELEMENT.,$)"));
        }
        model
    }

    pub fn add(&mut self, record: &str) -> usize {
        self.records.push(record.to_owned());
        self.records.len()
    }

    fn length(&self, metres: f64) -> String {
        format!("{:.6}", metres / if self.dialect == Dialect::Unconnected { 0.3048 } else { 0.001 })
    }

    fn point(&mut self, at: At) -> usize {
        self.add(&format!("IFCCARTESIANPOINT(({}))", at.map(|it| self.length(it)).join(",")))
    }

    fn axes(&mut self, at: At, z: At) -> usize {
        let x = if z[0] == 0.0 && z[1] == 0.0 { [1.0, 0.0, 0.0] } else { [-z[1], z[0], 0.0] };
        let point = self.point(at);
        let [z, x] = [z, x].map(|it| self.add(&format!("IFCDIRECTION(({:.9},{:.9},{:.9}))", it[0], it[1], it[2])));
        self.add(&format!("IFCAXIS2PLACEMENT3D(#{point},#{z},#{x})"))
    }

    pub fn placement(&mut self, at: At, z: At) -> usize {
        let axes = self.axes(at, z);
        self.add(&format!("IFCLOCALPLACEMENT($,#{axes})"))
    }

    /// One side is a diameter.
    pub fn prism(&mut self, from: At, to: At, sides: &[f64]) -> usize {
        let profile = match *sides {
            [diameter] => format!("IFCCIRCLEPROFILEDEF(.AREA.,$,$,{})", self.length(diameter / 2.0)),
            _ => format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{},{})", self.length(sides[0]), self.length(sides[1])),
        };
        let (profile, axes, up) =
            (self.add(&profile), self.axes(from, minus(to, from)), self.add("IFCDIRECTION((0.,0.,1.))"));
        self.add(&format!("IFCEXTRUDEDAREASOLID(#{profile},#{axes},#{up},{})", self.length(norm(minus(to, from)))))
    }

    /// Each port has its place and its outward direction.
    pub fn product(&mut self, class: &str, name: &str, solids: &[usize], ports: &[(At, At)]) -> usize {
        let items: Vec<String> = solids.iter().map(|solid| format!("#{solid}")).collect();
        let body = self.add(&format!("IFCSHAPEREPRESENTATION($,'Body','SweptSolid',({}))", items.join(",")));
        let (shape, place) =
            (self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))")), self.placement([0.0; 3], [0.0, 0.0, 1.0]));
        let generic = match class {
            _ if self.dialect != Dialect::Old => None,
            "DUCTSEGMENT" | "PIPESEGMENT" => Some("FLOWSEGMENT"),
            "DUCTFITTING" => Some("FLOWFITTING"),
            "AIRTERMINAL" => Some("FLOWTERMINAL"),
            "DAMPER" => Some("FLOWCONTROLLER"),
            "FAN" => Some("FLOWMOVINGDEVICE"),
            "DUCTSILENCER" => Some("FLOWTREATMENTDEVICE"),
            "UNITARYEQUIPMENT" => Some("ENERGYCONVERSIONDEVICE"),
            _ => None,
        };
        let id = self.add(&format!(
            "IFC{}('{}',$,'{name}',$,$,#{place},#{shape},$)",
            generic.unwrap_or(class),
            global_id(name)
        ));
        if generic.is_some() {
            let its_type = self.add(&format!("IFC{class}TYPE('t',$,'Standard',$,$,$,$,$,$,.NOTDEFINED.)"));
            self.add(&format!("IFCRELDEFINESBYTYPE('r',$,$,$,(#{id}),#{its_type})"));
        }
        ports.iter().for_each(|&(at, outward)| self.port(id, at, outward));
        id
    }

    pub fn port(&mut self, element: usize, at: At, outward: At) {
        if self.dialect != Dialect::Portless {
            let place = self.placement(at, outward);
            let port = self.add(&format!("IFCDISTRIBUTIONPORT('o',$,$,$,$,#{place},$,.SOURCEANDSINK.)"));
            self.add(&match self.dialect {
                Dialect::Old => format!("IFCRELCONNECTSPORTTOELEMENT('r',$,$,$,#{port},#{element})"),
                _ => format!("IFCRELNESTS('r',$,$,$,#{element},(#{port}))"),
            });
            self.ports.push((port, element, at));
        }
    }

    /// Anything that air passes straight through.
    pub fn straight(&mut self, class: &str, name: &str, from: At, to: At, sides: &[f64]) -> usize {
        let solid = self.prism(from, to, sides);
        self.product(class, name, &[solid], &[(from, minus(from, to)), (to, minus(to, from))])
    }

    pub fn duct(&mut self, name: &str, from: At, to: At, sides: &[f64]) -> usize {
        self.straight("DUCTSEGMENT", name, from, to, sides)
    }

    /// A level duct, extruded upward as Revit does it.
    pub fn sideways_duct(&mut self, name: &str, [from, to]: [f64; 2], y: f64, [width, height]: [f64; 2]) -> usize {
        let [bottom, top] = [-0.5, 0.5].map(|side| [(from + to) / 2.0, y, 3.0 + side * height]);
        let solid = self.prism(bottom, top, &[to - from, width]);
        self.product(
            "DUCTSEGMENT",
            name,
            &[solid],
            &[([from, y, 3.0], [-1.0, 0.0, 0.0]), ([to, y, 3.0], [1.0, 0.0, 0.0])],
        )
    }

    /// With a leg from its middle to each mouth.
    pub fn star(&mut self, class: &str, name: &str, middle: At, mouths: &[(At, &[f64])]) -> usize {
        let solids: Vec<usize> = mouths.iter().map(|&(at, sides)| self.prism(middle, at, sides)).collect();
        let ports: Vec<(At, At)> = mouths.iter().map(|&(at, _)| (at, minus(at, middle))).collect();
        self.product(class, name, &solids, &ports)
    }

    pub fn fitting(&mut self, name: &str, middle: At, mouths: &[(At, &[f64])]) -> usize {
        self.star("DUCTFITTING", name, middle, mouths)
    }

    /// On the end of a duct that runs from `from` to `at`.
    pub fn terminal(&mut self, name: &str, from: At, at: At, sides: &[f64]) -> usize {
        let along = minus(at, from);
        self.star("AIRTERMINAL", name, [0, 1, 2].map(|axis| at[axis] + 0.1 * along[axis] / norm(along)), &[(at, sides)])
    }

    /// A duct with its terminal, which is called `name`.
    pub fn outlet(&mut self, name: &str, from: At, to: At, sides: &[f64]) -> usize {
        self.duct(&format!("to {name}"), from, to, sides);
        self.terminal(name, from, to, sides)
    }

    pub fn property(&mut self, element: usize, name: &str, value: &str) {
        self.attach(element, &format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)"));
    }

    /// `record` is a property of any class.
    pub fn attach(&mut self, element: usize, record: &str) {
        let property = self.add(record);
        let set = self.add(&format!("IFCPROPERTYSET('s',$,'Set',$,(#{property}))"));
        self.add(&format!("IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#{element}),#{set})"));
    }

    /// Gives the element a type of its own, with these single values.
    pub fn typed(&mut self, element: usize, class: &str, values: &[(&str, &str)]) {
        let add = |&(name, value): &(&str, &str)| {
            format!("#{}", self.add(&format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)")))
        };
        let members = values.iter().map(add).collect::<Vec<String>>().join(",");
        let set = self.add(&format!("IFCPROPERTYSET('s',$,'Set',$,({members}))"));
        let its_type = self.add(&format!("IFC{class}TYPE('t',$,'Standard',$,$,(#{set}),$,$,$,.NOTDEFINED.)"));
        self.add(&format!("IFCRELDEFINESBYTYPE('r',$,$,$,(#{element}),#{its_type})"));
    }

    pub fn litres(&mut self, terminal: usize, flow: f64) {
        self.property(terminal, "AirFlowRate", &format!("IFCVOLUMETRICFLOWRATEMEASURE({flow:.3})"));
    }

    pub fn system(&mut self, name: &str, members: &[usize]) {
        let (system, members) =
            (self.add(&format!("IFCSYSTEM('g',$,'{name}',$,$)")), members.iter().map(|id| format!("#{id}")));
        self.add(&format!(
            "IFCRELASSIGNSTOGROUP('r',$,$,$,({}),$,#{system})",
            members.collect::<Vec<String>>().join(",")
        ));
    }

    /// A room on the ground floor.
    pub fn space(&mut self, number: &str, name: &str, [x, y]: [f64; 2], sides: [f64; 2]) {
        let solid = self.prism([x, y, 0.0], [x, y, 2.7], &sides);
        let id = self.product("SPACE", number, &[solid], &[]);
        self.records[id - 1] = self.records[id - 1].replace(",$)", &format!(",'{name}')"));
    }

    /// Ports that lie at one spot are connected.
    pub fn text(&self) -> String {
        let schema = match self.dialect {
            Dialect::Old => "IFC2X3",
            Dialect::New | Dialect::Portless => "IFC4",
            Dialect::Unconnected => "IFC4X3_ADD2",
        };
        let mut records = self.records.clone();
        let mut is_taken = vec![self.dialect == Dialect::Unconnected; self.ports.len()];
        for (at, &(port, element, place)) in self.ports.iter().enumerate() {
            let is_mate =
                |&other: &usize| !is_taken[other] && self.ports[other].1 != element && self.ports[other].2 == place;
            if let Some(other) = (at..self.ports.len()).find(is_mate).filter(|_| !is_taken[at]) {
                is_taken[other] = true;
                records.push(format!("IFCRELCONNECTSPORTS('r',$,$,$,#{port},#{},$)", self.ports[other].0));
            }
        }
        let mut text = format!(
            "ISO-10303-21;\nHEADER;\n/* #1=IFCWALL(); */\n{ORIGIN}FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
        );
        records.iter().zip(1..).for_each(|(record, id)| writeln!(text, "#{id}= {record};").unwrap());
        text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }

    /// A fan's 400×250 main with a 45° branch, then a taper to Ø200, an elbow of r/D 1.5 and a drop to a second room.
    /// `far` is the length of the Ø200 duct.
    pub fn office(dialect: Dialect, far: f64) -> (Self, [usize; 2]) {
        let (mut model, main, round) = (Self::new(dialect), [0.4, 0.25], [0.2]);
        let at = |x: f64, y: f64| [x, y, 3.0];
        model.space("101", "Office", [7.0, 3.0], [4.0, 3.0]);
        model.space("102", "Hall", [14.0, 0.0], [10.0, 2.0]);
        model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &main);
        let first = model.sideways_duct("main", [0.0, 4.5], 0.0, main);
        model.fitting("tee", at(5.0, 0.0), &[(at(4.5, 0.0), &main), (at(5.5, 0.0), &main), (at(5.5, 0.5), &[0.16])]);
        let near = model.outlet("near", at(5.5, 0.5), at(7.5, 2.5), &[0.16]);
        model.sideways_duct("short", [5.5, 5.7], 0.0, main);
        model.fitting("taper", at(5.9, 0.0), &[(at(5.7, 0.0), &main), (at(6.1, 0.0), &round)]);
        model.duct("round", at(6.1, 0.0), at(6.1 + far, 0.0), &round);
        let x = 6.1 + far + 0.3;
        model.fitting("elbow", at(x, 0.0), &[(at(6.1 + far, 0.0), &round), ([x, 0.0, 2.7], &round)]);
        let last = model.outlet("far", [x, 0.0, 2.7], [x, 0.0, 2.2], &round);
        model.system("Zuluft 1", &[first, near, last]);
        (model, [near, last])
    }
}
