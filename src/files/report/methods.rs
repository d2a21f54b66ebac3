//! Where the report's numbers come from.

use crate::network::{Origin, Project, Section, Shared};
use crate::physics::damper::Blades;
use crate::physics::shape::Profile;

type Method = (&'static str, &'static str);

const USUAL: [Method; 9] = [
    (
        "Calculation",
        "Air is incompressible, and pressures are total pressures unless called static. Solved flows are those at which every path loses the same pressure. Design sums add up the losses at the design flows. These are calculated values: confirm them by measurement.",
    ),
    ("Friction", "Darcy-Weisbach on the hydraulic diameter, with Colebrook's equation."),
    (
        "Dividing tees",
        "Branch: theory of Bassett, Winterbone and Pearson (2001). Run: Idelchik. Shaped take-offs: fitted to ASHRAE tables.",
    ),
    (
        "Joining tees",
        "Momentum terms, fitted to ASHRAE ED5-2 and ED5-3 and to the measurements of Bassett, Winterbone and Pearson. Losses in reversed flow are an assumed continuation.",
    ),
    (
        "Separators",
        "The plate law: momentum terms with seven constants, fitted to flow simulations of a straight plate. It is simulated, not measured. The paper's law: Kashurkin and Prokhorov, \"On the mutual influence of local resistances in the distribution of ventilation air\". Their run coefficients come from tests of one geometry; the branch coefficients are inferred from their example.",
    ),
    (
        "Dampers, elbows",
        "ASHRAE tables CD9-1 and CR9-1 for dampers; fits to ASHRAE and SMACNA tables for elbows and tapered transitions.",
    ),
    ("Open ends", "Dovbush and Yaroslav (2013): ζ = 1.06 for free discharge, and 0.4 for free suction."),
    ("Size changes", "Contractions: the formulas compared by Orel (2005). Expansions: Borda and Carnot."),
    (
        "Wind",
        "Arsenjev, \"Modern fluid motion physics, part 4\": a stream against the intake adds its dynamic pressure.",
    ),
];

/// The usual ones, then those of the parts that this project has.
pub fn of(project: &Project) -> Vec<Method> {
    let shared: &Shared = project.shared();
    let any =
        |test: fn(&Section) -> bool| project.systems().any(|(_, it)| it.network.ids().any(|id| test(&it.network[id])));
    let further: [(bool, Method); 8] = [
        (
            project.systems().any(|(_, it)| !it.network.is_plain_tree()),
            (
                "Rings and fans",
                "Mass is kept at every node, and pressure closes round every ring. Which leg of a tee is common follows from the flows. What a fan resists when it is driven backward is assumed.",
            ),
        ),
        (
            any(|it| it.outlet.terminal.is_some()) || !shared.catalogue.is_empty(),
            (
                "Terminals, parts",
                "Each loses its rated total pressure at its rated flow, and with the square of the flow elsewhere. A terminal's loss replaces the open end's.",
            ),
        ),
        (
            shared.catalogue.find(|part| part.origin == Origin::Generic).is_some(),
            ("Generic parts", "Their figures are assumed, and are no maker's."),
        ),
        (
            any(|it| it.regulator().is_some()),
            (
                "Regulators",
                "Assumed ideal: the set flow above the least pressure drop, and a fixed resistance below it.",
            ),
        ),
        (
            any(|it| it.damper.is_some_and(|damper| damper.blades == Blades::Opposed)),
            ("Multi-leaf dampers", "The fit of ASHRAE 825-RP for opposed blades."),
        ),
        (
            any(|it| it.shape.profile() == Profile::Oval),
            (
                "Flat oval",
                "Friction on its own hydraulic diameter. Its fittings are assumed to lose what rectangular ones do.",
            ),
        ),
        (
            any(|it| it.compression.0 > 0.0),
            (
                "Flexible duct",
                "Friction is multiplied by the compression factor of ASHRAE Fundamentals (2017, chapter 21).",
            ),
        ),
        (
            shared.leakage.is_some(),
            ("Leakage", "The limit of the tightness class of EN 12237 and EN 1507, at each duct's static pressure."),
        ),
    ];
    USUAL.into_iter().chain(further.into_iter().filter(|&(is_used, _)| is_used).map(|(_, method)| method)).collect()
}
