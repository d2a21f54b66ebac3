//! The methods of the noise estimate.

use airsplit_engine::study::noise;
use airsplit_model::physics::damper::Blades;

use super::MethodList;
use super::fittings::NoiseMethod;

impl MethodList<'_> {
    pub(super) fn add_noise(&mut self) {
        let shared = self.shared;
        self.add(
            "Noise",
            "VDI 2081 part 1 (2001), at second hand. From the fan outward, each element takes its loss and adds its \
             flow noise, band by band. A shut damper or plate is assumed to take 10 dB. A terminal's sound power is \
             after the end reflection in a ceiling.",
        );

        if self.any_section(|section| section.fan.as_ref().is_some_and(|fan| fan.sound.given.is_none())) {
            self.add("Fan's sound", "Estimated from its kind, its flow and its total pressure.");
        }
        if self.any_section(|section| section.fan.as_ref().is_some_and(|fan| fan.sound.given.is_some())) {
            self.add(
                "Maker's fan sound",
                "It holds at the speed of the fan's curve, and goes with 50 lg n at any other.",
            );
        }

        if self.any_fitting(|kind| NoiseMethod::of_fitting(kind, shared) == Some(NoiseMethod::Silencer)) {
            self.add(
                "Silencer noise",
                "Fry's estimate, at second hand. A round silencer is assumed to be as wide as its duct, and splitters \
                 to take half of any other.",
            );
        }
        let has_throttling_fitting =
            self.any_ungrouped_fitting(|kind| NoiseMethod::of_fitting(kind, shared) == Some(NoiseMethod::SingleBlade));
        if self.any_damper(|blades| blades != Blades::Opposed) || has_throttling_fitting {
            self.add("Damper noise", "One blade: the method of SRL and NEBB, at second hand.");
        }
        if self.any_damper(|blades| blades == Blades::Opposed) {
            self.add("Multi-leaf noise", "VDI 2081 part 1 (2019), at second hand.");
        }
        if self.any_section_in_system(|subject, id| noise::is_estimated_terminal(subject.system, id)) {
            self.add("Terminal noise", "Reynolds's estimate, as in Long's Architectural Acoustics.");
        }

        self.add(
            "Room level",
            "Lp = Lw + 10 lg(2/(4πr²) + 4/A), summed over a room's terminals, with A = 0.163 V/T. The loudest is at \
             the listener's distance r, and the others are assumed to lie on a square grid, with their direct sound \
             averaged over its seats. Unless given, T is assumed to be 0.6 s, the height over an outline 2.7 m, and \
             with no volume A is 10 m². NR is by AS 1469, and NC by tangency.",
        );
    }
}
