//! The methods for the air, for straight ducts and for the network as a whole.

use airsplit_model::network::{AirSpec, LossBasis};
use airsplit_model::physics::shape::Profile;

use super::MethodList;

impl MethodList<'_> {
    pub(super) fn add_air_and_ducts(&mut self) {
        self.add(
            "Calculation",
            "Air is incompressible, and pressures are total pressures unless called static. Solved flows are those at \
             which every path loses the same pressure. Design sums add up the losses at the design flows. These are \
             calculated values: confirm them by measurement.",
        );
        if matches!(self.shared.air, AirSpec::Site { .. }) {
            self.add("Air", "Its density and viscosity follow from the site's temperature and altitude.");
        }
        if self.shared.losses == LossBasis::Given {
            self.add("Given losses", "Junctions, size changes and open ends lose only what the designer has given.");
        }

        if self.any_section(|section| section.length.0 > 0.0) {
            self.add("Friction", "Darcy-Weisbach on the hydraulic diameter, with Colebrook's equation.");
        }
        if self.any_section(|section| section.shape.profile() == Profile::Oval) {
            self.add(
                "Flat oval",
                "Friction on its own hydraulic diameter. Its fittings are assumed to lose what rectangular ones do.",
            );
        }
        if self.any_section(|section| section.construction.is_compressed()) {
            self.add(
                "Flexible duct",
                "Friction is multiplied by the compression factor of ASHRAE Fundamentals (2017, chapter 21).",
            );
        }
        if self.shared.leakage.is_some() {
            self.add(
                "Leakage",
                "The limit of the tightness class of EN 12237 and EN 1507, at each duct's static pressure.",
            );
        }

        let has_rings = self.any_section_in_system(|subject, id| subject.system.network.is_on_ring(id));
        let has_several_fans = self.report.systems().any(|subject| !subject.solved.circuit.has_one_fan());
        if has_rings || has_several_fans {
            self.add(
                "Rings and fans",
                "Mass is kept at every node, and pressure closes round every ring. Which leg of a tee is common \
                 follows from the flows. What a fan resists when it is driven backward is assumed.",
            );
        }
        if self.report.systems().any(|subject| subject.system.network.case.wind.0 > 0.0) {
            self.add(
                "Wind",
                "Arsenjev, \"Modern fluid motion physics, part 4\": a stream against the intake adds its dynamic \
                 pressure.",
            );
        }
        if self.any_section(|section| section.correction.is_some()) {
            self.add(
                "Site corrections",
                "Fitted to flows that were measured on site. That is a calibration, not a validation.",
            );
        }
        if self.any_section(|section| section.learnt.is_some()) {
            self.add(
                "Laws learnt on site",
                "Some dampers, plates or fans differ from their tables and curves by factors that were fitted to \
                 site readings.",
            );
        }
    }
}
