//! What the options mean for a project, a file reader or a study.

use airsplit_engine::study::sizing::{Method, Rules, Series};
use airsplit_formats as formats;
use airsplit_formats::fan::FanFile;
use airsplit_formats::{
    Format, Inclusion, Lacking, Opened, ReadOptions, RowLayout, TableKind, account, catalogue, fan,
};
use airsplit_model::network::{
    AirSpec, Filters, Losses, Part, Placement, Project, SectionId, Shared, Source, System, SystemId,
};
use airsplit_model::note::{NAMES_SHOWN, Note};
use airsplit_model::physics::fan::{Fan, PressureKind};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::physics::sound::Bands;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{DecimalMark, Length, Temperature, Units};

use super::args::{Command, Common};
use super::output::{Stop, tell};
use super::values::{Controls, CurvePressure, FilterState, Law, Leakage, Mark, Marked, Rows};
use super::{args, values};

impl Common {
    pub fn read_options(&self, command: &Command) -> Result<ReadOptions, Stop> {
        let (reading, system) = (&self.reading, &self.system);
        let mark = |mark: Mark| if matches!(mark, Mark::Point) { DecimalMark::Point } else { DecimalMark::Comma };
        let lists_parts = matches!(command, Command::Parts(_));
        let sheets = [
            (TableKind::Schedule, &reading.sheet),
            (TableKind::Fan, &reading.fan_sheet),
            (TableKind::Parts, &reading.catalogue_sheet),
            (TableKind::DesignFlows, &reading.flows_sheet),
            (TableKind::Readings, &reading.readings_sheet),
        ];
        let options = ReadOptions {
            decimal_mark: reading.decimal.map(mark),
            encoding: reading.encoding,
            renames: reading.column.clone(),
            direction: (system.exhaust && system.chosen.is_empty()).then_some(Direction::Exhaust),
            catalogue: Vec::new(),
            lacking: Lacking {
                flows: lists_parts || system.fan.is_some() || system.default_flow.is_some() || system.flows.is_some(),
                sizes: lists_parts || matches!(command, Command::Size(_)),
            },
            sheets: sheets.into_iter().filter_map(|(kind, name)| Some((kind, name.clone()?))).collect(),
            struck_out: reading.struck_out.map(Inclusion::from),
            hidden_rows: reading.hidden_rows.map(Inclusion::from),
            hidden_columns: reading.hidden_columns.map(Inclusion::from),
            rows: reading.rows.map(RowLayout::from),
            fan_curve: reading.fan_curve.clone(),
            curve_pressure: reading.curve_pressure.map(PressureKind::from),
            rate: reading.rate.clone(),
        };
        let parts = system.catalogue.as_deref().map(|path| catalogue::open_with(path, &options)).transpose()?;
        Ok(ReadOptions { catalogue: parts.unwrap_or_default(), ..options })
    }
}

impl Common {
    /// The file, with any newer model that the options give.
    pub fn open(&self, options: &ReadOptions) -> Result<Opened, Stop> {
        let mut opened = formats::open(&self.file, options)?;
        if let Some(path) = &self.system.model {
            opened.account = formats::ifc::renew(&formats::open(path, options)?, &mut opened.project)
                .map_err(|error| error.in_file(path))?;
        }
        opened.notes.extend(account::notes(&opened.account));
        let project = &mut opened.project;
        if opened.format == Format::Model && options.direction.is_some() {
            project.systems_mut().for_each(|system| system.set_kind(Direction::Exhaust));
        }
        Ok(opened)
    }
}

impl From<Marked> for Inclusion {
    fn from(action: Marked) -> Self {
        match action {
            Marked::Read => Self::Read,
            Marked::Skip => Self::Skip,
        }
    }
}

impl From<CurvePressure> for PressureKind {
    fn from(kind: CurvePressure) -> Self {
        match kind {
            CurvePressure::Static => Self::Static,
            CurvePressure::Total => Self::Total,
        }
    }
}

impl From<Rows> for RowLayout {
    fn from(rows: Rows) -> Self {
        match rows {
            Rows::Series => Self::Series,
            Rows::Branches => Self::Branches,
        }
    }
}

impl From<Controls> for Placement {
    fn from(controls: Controls) -> Self {
        match controls {
            Controls::Dampers => Self::Dampers,
            Controls::Separators => Self::Separators,
            Controls::TakeoffDampers => Self::TakeoffDampers,
            Controls::SubmainDampers => Self::SubmainDampers,
        }
    }
}

fn give_sound(system: &mut System, bands: Bands) {
    for id in system.network.fans().collect::<Vec<SectionId>>() {
        system.network[id].fan.iter_mut().for_each(|fan| fan.sound.given = Some(bands));
    }
}

impl args::System {
    /// Whether the options change what the ducts must carry, so that sizes and ratings have to follow.
    pub fn changes_duties(&self) -> bool {
        let changes_air = self.density.is_some() || self.temperature.is_some() || self.altitude.is_some();
        changes_air || self.flows.is_some() || self.default_flow.is_some() || self.model.is_some()
    }

    /// The systems to work on. One with no ducts is passed over, unless there is no other.
    pub fn choose(&self, project: &Project, command: &Command) -> Result<Vec<SystemId>, Stop> {
        let is_called = |id: SystemId, name: &String| {
            [&project[id].name, &project.label(id)].iter().any(|own| own.to_lowercase() == name.to_lowercase())
        };
        let ids = || project.systems().map(|(id, _)| id);
        if let Some(name) = self.chosen.iter().find(|name| !ids().any(|id| is_called(id, name))) {
            let labels: Vec<String> = ids().take(NAMES_SHOWN).map(|id| project.label(id)).collect();
            return Err(Stop::BadUsage(format!("no system is called \"{name}\"; there are: {}", labels.join(", "))));
        }
        // The reading of a model has told of its loose pieces.
        let is_loose = |id: SystemId| project[id].is_scrap();
        let has_other = ids().any(|id| !is_loose(id));
        let is_chosen = |&id: &SystemId| match self.chosen.is_empty() {
            true if has_other && is_loose(id) => matches!(command, Command::Parts(_)),
            true => !project[id].network.is_empty() || project.section_count() == 0,
            false => self.chosen.iter().any(|name| is_called(id, name)),
        };
        Ok(ids().filter(is_chosen).collect())
    }

    fn source(&self, options: &ReadOptions) -> Result<Option<Source>, Stop> {
        let Some(path) = &self.fan else {
            return Ok(self.flow.map(Source::Flow).or(self.pressure.map(Source::Pressure)));
        };
        let FanFile { curve, notes } = fan::open(path, options)?;
        tell(notes);
        Ok(Some(Source::Fan(Fan::new(curve))))
    }

    /// Returns how many of its fans have a curve.
    fn set_speeds(&self, system: &mut System) -> usize {
        let mut count: usize = 0;
        for id in system.network.fans().collect::<Vec<SectionId>>() {
            let Some(Source::Fan(mut fan)) = system.network.source(id) else {
                continue;
            };
            count += 1;
            (fan.speed, fan.top_speed) = (self.speed.unwrap_or(fan.speed), self.top_speed.unwrap_or(fan.top_speed));
            if self.speed.is_some() && self.top_speed.is_none() && !fan.can_run_at(fan.speed) {
                let text = format!(
                    "--speed raises the fan's top speed from {} to {}. Check that the fan and its motor allow that.",
                    Units::Si.show_typed(fan.top_speed),
                    Units::Si.show_typed(fan.speed)
                );
                tell([Note::warning(None, text)]);
                fan.top_speed = fan.speed;
            }
            system.network.set_fan(id, Some(Source::Fan(fan)));
        }
        count
    }

    fn apply_shared(&self, shared: &mut Shared, parts: &[Part]) {
        shared.separator_law = match self.separator_law {
            Some(Law::Paper) => SeparatorLaw::Paper,
            Some(Law::Plate) => SeparatorLaw::Plate,
            Some(Law::Table) => SeparatorLaw::Table,
            None => shared.separator_law,
        };
        shared.leakage = match self.leakage {
            Some(Leakage::A) => Some(Tightness::A),
            Some(Leakage::B) => Some(Tightness::B),
            Some(Leakage::C) => Some(Tightness::C),
            Some(Leakage::D) => Some(Tightness::D),
            Some(Leakage::None) => None,
            None => shared.leakage,
        };
        shared.case.filters = match self.filters {
            Some(FilterState::Clean) => Filters::Clean,
            Some(FilterState::Dirty) => Filters::Dirty,
            None => shared.case.filters,
        };
        if self.given_losses {
            shared.losses = Losses::Given;
        }
        for part in parts {
            shared.restock(part.clone());
        }
        let (temperature, altitude) = match shared.air {
            AirSpec::Site { temperature, altitude } => (temperature, altitude),
            _ => (Temperature(20.0), Length(0.0)),
        };
        if self.temperature.is_some() || self.altitude.is_some() {
            shared.air = AirSpec::Site {
                temperature: self.temperature.unwrap_or(temperature),
                altitude: self.altitude.unwrap_or(altitude),
            };
        }
        shared.air = self.density.map_or(shared.air, AirSpec::Density);
        shared.tolerance = self.tolerance.unwrap_or(shared.tolerance);
        shared.noise_limit = self.noise_limit.unwrap_or(shared.noise_limit);
        shared.fan_efficiency = self.efficiency.unwrap_or(shared.fan_efficiency);
        shared.case.running_per_year = self.hours.unwrap_or(shared.case.running_per_year);
        shared.energy_price = self.price.unwrap_or(shared.energy_price);
        shared.gate_step = self.gate_step.unwrap_or(shared.gate_step);
        shared.damper_step = self.damper_step.unwrap_or(shared.damper_step);
    }

    pub fn apply(&self, project: &mut Project, chosen: &[SystemId], options: &ReadOptions) -> Result<(), Stop> {
        project.change_shared(|shared| self.apply_shared(shared, &options.catalogue));
        let (source, mut curves) = (self.source(options)?, 0);
        if source.is_some() && chosen.len() > 1 {
            tell([Note::remark("The source that was given drives each system. Name one with --system.".to_owned())]);
        }
        for &id in chosen {
            let system = &mut project[id];
            if let Some(source) = &source {
                if system.network.fans().nth(1).is_some() {
                    return Err(Stop::BadUsage("--flow, --pressure and --fan need a system with one fan; give each of several fans its duty in the file".to_owned()));
                }
                system.set_source(source.clone());
            }
            if self.exhaust && !self.chosen.is_empty() {
                system.set_kind(Direction::Exhaust);
            }
            curves += self.set_speeds(system);
            self.fan_sound.into_iter().for_each(|bands| give_sound(system, bands));
            system.network.case.wind = self.wind.unwrap_or(system.network.case.wind);
            if self.clear_corrections {
                system.clear_corrections();
            }
        }
        if self.fan_sound.is_some() && chosen.iter().flat_map(|&id| project[id].network.fans()).nth(1).is_some() {
            tell([Note::remark(
                "Each fan gets the sound that was given. In a file, each can have its own.".to_owned(),
            )]);
        }
        project.follow_shared();
        if let Some(flow) = self.default_flow {
            project.give_default_flow(flow);
        }
        match self.speed.map(|_| "--speed").or(self.top_speed.map(|_| "--top-speed")).filter(|_| curves == 0) {
            Some(option) => {
                Err(Stop::BadUsage(format!("{option} needs a fan: add --fan, or use a project that has one")))
            }
            None => Ok(()),
        }
    }
}

impl args::Sizing {
    /// The project's rules, with whatever the options say in their place.
    pub fn rules(&self, own: Rules) -> Result<Rules, Stop> {
        if self.velocity.zip(self.min_velocity).is_some_and(|(most, least)| least > most) {
            return Err(Stop::BadUsage("--min-velocity is above --velocity".to_owned()));
        }
        let own = own.with_method(match self.method {
            Some(values::Method::Velocity) => Method::Velocity,
            Some(values::Method::EqualFriction) => Method::EqualFriction,
            Some(values::Method::StaticRegain) => Method::StaticRegain,
            None => own.method,
        });
        Ok(Rules {
            least_velocity: self.min_velocity.or(own.least_velocity),
            series: match self.series {
                Some(values::Series::Metric) => Series::Metric,
                Some(values::Series::MetricExtended) => Series::MetricExtended,
                Some(values::Series::Inch) => Series::Inch,
                None => own.series,
            },
            velocity: self.velocity.unwrap_or(own.velocity),
            outlet_velocity: self.outlet_velocity.unwrap_or(own.outlet_velocity),
            friction: self.friction.unwrap_or(own.friction),
            max_height: self.max_height.or(own.max_height),
            ..own
        })
    }
}
