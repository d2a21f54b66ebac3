//! Tells what the names in a model say, in the languages that models mostly come in.
//!
//! Each constant is a list of stems, with a bar between them. A stem that ends in a space must end a word.

use airsplit_model::physics::tee::Direction;

// The streams of air.
const INTAKE: &str = "outdoor|outside|intake|fresh|außenluft|aussenluft|наружн|воздухозабор|\
    uteluft|ulkoilma|czerp|air neuf";
const DISCHARGE: &str = "discharge|relief|fortluft|выброс|avluft|avkast|jäteilma|wyrzut|rejet";
const EXTRACT: &str = "return|extract|exhaust|abluft|umluft|вытяж|рецирк|отработ|frånluft|fraluft|\
    avtrekk|poisto|wywiew|zwrot|recyrk|reprise|retour|retorno|afvoer|ripresa|odvod";
const SUPPLY: &str = "supply|zuluft|приточ|приток|tilluft|tuloilma|nawiew|zasilaj|soufflage|toevoer|\
    impulsi|mandata|přívod";

// The medium of a system or an element.
pub const AIR_SYSTEM: &str = "air|ventilation|luft|воздух|powietrze|ilma";
pub const NOT_AIR_SYSTEM: &str = "water|wasser|sanitary|sewage|drain|sprinkler|hydronic|heizung|вод |\
    водоснаб|канализ|отоплен|electric|compressed|druckluft|сжат";
pub const DUCT: &str = "duct|ventilation|luft|lüftung|воздухо|kanava|kanał|gaine|diffus|grille|air terminal";
pub const PIPE: &str = "pipe|rohr|труб|putki|rura|tuyau|cable|kabel|conduit|кабел";

// Ducts and fittings.
pub const FLEXIBLE: &str = "flex|гибк|elastycz|souple";
pub const MITRED: &str = "mitre|miter|gehrung|knie";

// Terminals.
pub const TERMINAL: &str = "diffus|dyfuz|grille|louv|luftdurchlass|auslass|gitter|диффуз|решет|решёт|\
    air terminal";
pub const LOUVRE: &str = "louv|cowl|weather|roof|external|exterior|wetterschutz|dachhaube|зонт|дефлектор|\
    ytterväggs";
pub const ROOM_TERMINAL: &str = "diffus|dyfuz|valve|luftdurchlass|auslass|ventil |диффуз|анемостат";
pub const GRILLE: &str = "grille|grill |register|gitter|решет|решёт|galler|säleikkö|kratka|rooster";
pub const DIFFUSER: &str = "diffus|dyfuz|luftdurchlass|auslass|диффуз|hajotin";
pub const VALVE: &str = "valve|ventil |tellerventil|venttiili|анемостат";

// Equipment.
pub const AIR_HANDLER: &str = "ahu|air handl|airhandl|rtu|rooftop|fcu|fan coil|mvhr|hrv|erv|rlt|lüftungsgerät|\
    zentralgerät|aggregat|установк|centrala";
pub const HEAT_RECOVERY: &str = "heat recov|heat wheel|thermal wheel|enthalpy wheel|recuperat|wärmerück|wrg |\
    рекуперат|värmeåterv|lämmöntalt";
pub const FAN: &str = "fan |fans |ventilator|вентилятор|fläkt|puhallin|wentylator|ventilateur";
pub const SENSOR: &str = "sensor|detector|fühler|датчик|givare|anturi|czujnik|capteur";
pub const SILENCER: &str = "silencer|attenuator|schalldämpf|шумоглуш|ljuddämp|lyddemp|äänenvaim|tłumik";
pub const FILTER: &str = "filter|filtr|фильтр|suodat";
pub const COIL: &str = "coil|heat|cool|erhitzer|kühler|нагрев|охлад|калорифер|batteri";

// Dampers.
pub const DAMPER: &str = "damper|klappe|drossel|клапан|заслон|дроссел|spjäll|spjeld|säätöpelti|\
    przepustnic|vav";
pub const FIRE: &str = "fire|smoke|brand|bsk|пожар|огне|palo|pożar|coupe";
pub const SELF_ACTING: &str = "backdra|back dra|gravity|relief|blast|non return|rückschlag|обратн|zwrotn|\
    backspjäll";

/// A stem of this many letters or more also counts within a word, since German and Swedish join their words.
const LONG_STEM: usize = 6;

/// Which air a duct carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AirStream {
    Supply,
    Extract,
    /// From outdoors to the air handler.
    Intake,
    /// From the air handler to outdoors.
    Discharge,
}

impl AirStream {
    /// The direction of the system that the stream belongs to.
    pub fn direction(self) -> Direction {
        match self {
            Self::Supply | Self::Intake => Direction::Supply,
            Self::Extract | Self::Discharge => Direction::Exhaust,
        }
    }

    pub fn is_outdoors(self) -> bool {
        matches!(self, Self::Intake | Self::Discharge)
    }
}

/// A text in small letters, with one space on either side of each word. `DuctSilencer` counts as two words.
pub struct NameWords(String);

impl NameWords {
    pub fn of(text: &str) -> Self {
        let mut words = String::from(" ");
        let mut previous = ' ';
        for character in text.chars().chain([' ']) {
            let ends_word = !character.is_alphabetic() || (character.is_uppercase() && previous.is_lowercase());
            if ends_word && !words.ends_with(' ') {
                words.push(' ');
            }
            words.extend(character.to_lowercase().filter(|letter| letter.is_alphabetic()));
            previous = character;
        }
        Self(words)
    }

    /// Whether a word starts with one of the stems, or contains one of the long stems.
    pub fn mention(&self, stems: &str) -> bool {
        stems.split('|').any(|stem| self.has_stem(stem))
    }

    fn has_stem(&self, stem: &str) -> bool {
        if stem.chars().count() >= LONG_STEM {
            return self.0.contains(stem);
        }
        self.0.match_indices(stem).any(|(start, _)| self.0[..start].ends_with(' '))
    }

    /// Returns `None` if the words name no stream, or if they name both directions, as an air handler's do.
    pub fn air_stream(&self) -> Option<AirStream> {
        let mut streams = vec![
            (AirStream::Intake, INTAKE),
            (AirStream::Discharge, DISCHARGE),
            (AirStream::Extract, EXTRACT),
            (AirStream::Supply, SUPPLY),
        ];
        streams.retain(|(_, stems)| self.mention(stems));
        let &(first, _) = streams.first()?;
        if streams.iter().all(|(stream, _)| stream.direction() == first.direction()) { Some(first) } else { None }
    }

    /// Whether these are the words of a terminal in an outer wall or a roof.
    pub fn speak_of_outdoors(&self) -> bool {
        self.mention(LOUVRE) || self.air_stream().is_some_and(AirStream::is_outdoors)
    }
}
