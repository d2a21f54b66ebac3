//! Parts that are described once, and used in any number of ducts.

use super::fitting::Rating;
use crate::physics::provenance::{Basis, Provenance};
use crate::physics::sound::{Bands, PartSound};
use crate::units::{Flow, Pressure, Quantity, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum PartKind {
    Diffuser,
    Grille,
    Valve,
    Louvre,
    Filter,
    Coil,
    Silencer,
    FireDamper,
    Other,
}

impl PartKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Diffuser => "Diffuser",
            Self::Grille => "Grille",
            Self::Valve => "Valve",
            Self::Louvre => "Louvre",
            Self::Filter => "Filter",
            Self::Coil => "Coil",
            Self::Silencer => "Silencer",
            Self::FireDamper => "Fire damper",
            Self::Other => "Other part",
        }
    }

    /// Whether it ends a duct, and does not sit in one.
    pub fn is_terminal(self) -> bool {
        matches!(self, Self::Diffuser | Self::Grille | Self::Valve | Self::Louvre)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Filters {
    #[default]
    Clean,
    Dirty,
}

impl Filters {
    pub const BOTH: [Self; 2] = [Self::Clean, Self::Dirty];

    pub fn other(self) -> Self {
        if self == Self::Clean { Self::Dirty } else { Self::Clean }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Clean { "clean" } else { "dirty" }
    }
}

/// Whose figures a part has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Assumed, as typical of its kind. It is no maker's product.
    Generic,
    User,
}

/// Its loss goes with the square of its flow. All its figures hold in standard air.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub name: String,
    pub kind: PartKind,
    pub origin: Origin,
    /// Its total pressure loss, and the flow at which that holds.
    pub rating: Option<(Pressure, Flow)>,
    /// k in `q = k·√Δp`: the flow at 1 Pa. It gives the loss where there is no rating.
    pub k_factor: Option<Flow>,
    /// A filter's loss at its rated flow, when it is due for changing.
    pub dirty_loss: Option<Pressure>,
    /// Of a terminal.
    pub has_damper: bool,
    /// The sound that it takes. A terminal's includes its end reflection.
    pub attenuation: Option<Bands>,
    /// The sound that it makes at its rated flow.
    pub sound: Option<PartSound>,
}

impl Part {
    pub fn rated(name: String, kind: PartKind, loss: Pressure, flow: Flow) -> Self {
        Self {
            name,
            kind,
            origin: Origin::User,
            rating: Some((loss, flow)),
            k_factor: None,
            dirty_loss: None,
            has_damper: false,
            attenuation: None,
            sound: None,
        }
    }

    /// What is built in. A project takes a copy of each one that it uses, so that its results stay as they are.
    pub fn generics() -> Vec<Self> {
        use PartKind::*;
        let parts = [
            ("diffuser Ø125", Diffuser, 20.0, 120.0),
            ("diffuser Ø160", Diffuser, 20.0, 200.0),
            ("diffuser Ø200", Diffuser, 20.0, 300.0),
            ("diffuser Ø250", Diffuser, 20.0, 450.0),
            ("grille 300×150", Grille, 12.0, 300.0),
            ("grille 500×200", Grille, 12.0, 700.0),
            ("valve Ø100", Valve, 40.0, 60.0),
            ("valve Ø125", Valve, 40.0, 90.0),
            ("louvre 600×600", Louvre, 30.0, 2000.0),
            ("coarse filter", Filter, 50.0, 3400.0),
            ("fine filter", Filter, 100.0, 3400.0),
            ("coil", Coil, 60.0, 3400.0),
            ("silencer", Silencer, 20.0, 2000.0),
            ("fire damper", FireDamper, 6.0, 2000.0),
        ];
        let generic = |(name, kind, loss, flow): (&str, PartKind, f64, f64)| Self {
            origin: Origin::Generic,
            dirty_loss: (kind == Filter).then_some(Pressure(loss + 100.0)),
            has_damper: kind == Valve,
            attenuation: (kind == Silencer).then(|| Bands::of([3.0, 7.0, 15.0, 24.0, 30.0, 26.0, 17.0, 12.0])),
            ..Self::rated(format!("Generic {name}"), kind, Pressure(loss), Flow::of(flow, Unit::CubicMetrePerHour))
        };
        parts.map(generic).to_vec()
    }

    pub fn loss(&self, filters: Filters) -> Rating {
        match self.rating {
            Some((clean, flow)) => Rating {
                loss: self.dirty_loss.filter(|_| filters == Filters::Dirty).unwrap_or(clean),
                flow: Some(flow),
            },
            None => Rating { loss: Pressure(1.0), flow: self.k_factor },
        }
    }

    pub fn provenance(&self) -> Provenance {
        match (self.origin, self.rating) {
            (Origin::Generic, _) => Provenance::new(Basis::Assumed, "a generic part, not a maker's product"),
            (Origin::User, Some(_)) => Provenance::USER,
            (Origin::User, None) => {
                Provenance::new(Basis::Inferred, "from your k-factor, taking its measuring pressure for the loss")
            }
        }
    }
}
