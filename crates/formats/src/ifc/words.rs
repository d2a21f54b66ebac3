//! What the names in a model say, in the languages that models mostly come in.

use airsplit_model::physics::tee::Direction;

/// Which air a duct carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Air {
    Supply,
    Extract,
    /// From outdoors to the air handler.
    Intake,
    /// From the air handler to outdoors.
    Discharge,
}

impl Air {
    /// Of the system that it belongs to.
    pub fn direction(self) -> Direction {
        if matches!(self, Self::Supply | Self::Intake) { Direction::Supply } else { Direction::Exhaust }
    }

    pub fn is_outdoors(self) -> bool {
        matches!(self, Self::Intake | Self::Discharge)
    }
}

/// Each is a list of the starts of words, parted by bars.
const AIRS: [(Air, &str); 4] = [
    (
        Air::Intake,
        "outdoor|outside|intake|fresh|außenluft|aussenluft|наружн|воздухозабор|uteluft|ulkoilma|czerp|air neuf",
    ),
    (Air::Discharge, "discharge|relief|fortluft|выброс|avluft|avkast|jäteilma|wyrzut|rejet"),
    (
        Air::Extract,
        "return|extract|exhaust|abluft|umluft|вытяж|рецирк|отработ|frånluft|fraluft|avtrekk|poisto|wywiew|zwrot|\
         recyrk|reprise|retour|retorno|afvoer|ripresa|odvod",
    ),
    (
        Air::Supply,
        "supply|zuluft|приточ|приток|tilluft|tuloilma|nawiew|zasilaj|soufflage|toevoer|impulsi|mandata|přívod",
    ),
];
pub const DUCT: &str = "duct|ventilation|luft|lüftung|воздухо|kanava|kanał|gaine|diffus|grille|air terminal";
pub const PIPE: &str = "pipe|rohr|труб|putki|rura|tuyau|cable|kabel|conduit|кабел";
pub const FLEXIBLE: &str = "flex|гибк|elastycz|souple";
pub const MITRED: &str = "mitre|miter|gehrung|knie";
pub const TERMINAL: &str = "diffus|dyfuz|grille|louv|luftdurchlass|auslass|gitter|диффуз|решет|решёт|air terminal";
pub const LOUVRE: &str = "louv|cowl|weather|roof|external|exterior|wetterschutz|dachhaube|зонт|дефлектор|ytterväggs";
pub const INDOORS: &str = "diffus|dyfuz|valve|luftdurchlass|auslass|ventil |диффуз|анемостат";
pub const SELF_ACTING: &str = "backdra|back dra|gravity|relief|blast|non return|rückschlag|обратн|zwrotn|backspjäll";
pub const HANDLER: &str = "ahu|air handl|airhandl|rtu|rooftop|fcu|fan coil|mvhr|hrv|erv|rlt|lüftungsgerät|zentralgerät|aggregat|установк|centrala";
pub const RECOVERY: &str =
    "heat recov|heat wheel|thermal wheel|enthalpy wheel|recuperat|wärmerück|wrg |рекуперат|värmeåterv|lämmöntalt";
pub const SENSOR: &str = "sensor|detector|fühler|датчик|givare|anturi|czujnik|capteur";
pub const GRILLE: &str = "grille|grill |register|gitter|решет|решёт|galler|säleikkö|kratka|rooster";
pub const DIFFUSER: &str = "diffus|dyfuz|luftdurchlass|auslass|диффуз|hajotin";
pub const VALVE: &str = "valve|ventil |tellerventil|venttiili|анемостат";
pub const FAN: &str = "fan |fans |ventilator|вентилятор|fläkt|puhallin|wentylator|ventilateur";
pub const FIRE: &str = "fire|smoke|brand|bsk|пожар|огне|palo|pożar|coupe";
pub const DAMPER: &str = "damper|klappe|drossel|клапан|заслон|дроссел|spjäll|spjeld|säätöpelti|przepustnic|vav";
pub const SILENCER: &str = "silencer|attenuator|schalldämpf|шумоглуш|ljuddämp|lyddemp|äänenvaim|tłumik";
pub const FILTER: &str = "filter|filtr|фильтр|suodat";
pub const COIL: &str = "coil|heat|cool|erhitzer|kühler|нагрев|охлад|калорифер|batteri";

/// Text in small letters, with one space on either side of each word. `DuctSilencer` is two words.
#[derive(Clone, Default)]
pub struct Words(String);

impl Words {
    pub fn of(text: &str) -> Self {
        let (mut words, mut before) = (String::from(" "), ' ');
        for letter in text.chars().chain([' ']) {
            if (!letter.is_alphabetic() || (letter.is_uppercase() && before.is_lowercase())) && !words.ends_with(' ') {
                words.push(' ');
            }
            words.extend(letter.to_lowercase().filter(|it| it.is_alphabetic()));
            before = letter;
        }
        Self(words)
    }

    /// A long stem also counts within a word, as German and Swedish join theirs.
    pub fn mention(&self, stems: &str) -> bool {
        let is_there = |stem: &str| {
            let mut places = self.0.match_indices(stem);
            places.any(|(at, _)| stem.chars().count() > 5 || self.0[..at].ends_with(' '))
        };
        stems.split('|').any(is_there)
    }

    /// None if they name both supply and extract air, as an air handler's do.
    pub fn air(&self) -> Option<Air> {
        let named: Vec<Air> = AIRS.iter().filter(|(_, stems)| self.mention(stems)).map(|&(air, _)| air).collect();
        named.first().copied().filter(|first| named.iter().all(|air| air.direction() == first.direction()))
    }
}
