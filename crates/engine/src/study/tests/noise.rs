//! Noise, from the fan to the listener.

use std::collections::HashMap;

use airsplit_model::physics::sound::{Bands, Levels, NoiseLimit, NoiseScale, PartSound, Sound};
use proptest::prelude::*;

use super::*;
use crate::study::noise;
use crate::study::noise::{Listener, NoiseCause, Remedies, SoundByCause, SystemNoise};

const LOUD: &str = "120 120 120 120 120 120 120 120";

fn noise_of(system: &System) -> SystemNoise {
    SystemNoise::of(system, &solve(system).unwrap())
}

fn at_terminal(system: &System, name: &str) -> SoundByCause {
    let wanted = id(system, name);
    let (_, sound) = noise_of(system).terminals.into_iter().find(|&(terminal, _)| terminal == wanted).unwrap();
    sound
}

/// The sound power that enters the room at a terminal.
fn total_at(system: &System, name: &str) -> Sound {
    at_terminal(system, name).total()
}

fn cause_at(system: &System, name: &str, cause: NoiseCause) -> Sound {
    at_terminal(system, name).of_cause(cause).sound
}

#[track_caller]
fn assert_bands(found: Sound, expected: Levels, within: f64) {
    for (found, expected) in found.levels().into_iter().zip(expected) {
        assert_near(found, expected, within);
    }
}

struct Hearing {
    first_listener: Listener,
    /// The verdict, followed by the cause and the remedy for the worst listener.
    words: String,
}

fn hear(project: &Project) -> Hearing {
    let solved: Vec<_> = project.systems().filter_map(|(id, system)| Some((id, solve(system).ok()?))).collect();
    let results: Vec<_> = solved.iter().map(|(id, solved)| (*id, solved)).collect();
    let noises: HashMap<_, _> =
        results.iter().map(|&(id, solved)| (id, SystemNoise::of(&project[id], solved))).collect();
    let listeners = noise::listeners(project, |id| noises.get(&id));

    let remedies = Remedies::new(project, &results, UnitSystem::Si);
    let worst = noise::worst_listener(&listeners).unwrap_or(&listeners[0]);
    let words = [Some(noise::verdict_sentence(project, &listeners)), remedies.cause(worst), remedies.remedy(worst)];
    Hearing { first_listener: listeners[0].clone(), words: words.into_iter().flatten().collect::<Vec<_>>().join(" ") }
}

fn number_after(text: &str, words: &str) -> f64 {
    text.split_once(words).unwrap_or_else(|| panic!("{text}")).1.split([' ', ',']).next().unwrap().parse().unwrap()
}

#[test]
fn a_fans_sound_loses_what_the_tables_say_on_supply_and_on_exhaust() {
    let mut system = schedule(&format!(
        "id,from,length_m,size_mm,design_m3h,silencer_db,fan_sound_db\nmain,,4,500x400,,1 2 3 4 5 6 7 8,{LOUD}\n\
         a,main,2,200,200,,\nb,main,1,400,800,,\n"
    ));
    // The main, the silencer, a fifth of the area, 2 m of Ø200 and its end reflection.
    let losses = [
        [2.4, 2.4, 1.2, 0.6, 0.6, 0.6, 0.6, 0.6],
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0],
        [6.99; 8],
        [0.1, 0.2, 0.2, 0.3, 0.4, 0.4, 0.4, 0.4],
        [15.0, 10.2, 5.3, 2.1, 0.7, 0.2, 0.1, 0.1],
    ];
    let expected = std::array::from_fn(|band| 120.0 - losses.iter().map(|loss| loss[band]).sum::<f64>());
    assert_bands(total_at(&system, "a"), expected, 0.1);
    system.set_kind(Direction::Exhaust);
    assert_bands(total_at(&system, "a"), expected, 0.1);
}

#[test]
fn a_damper_is_heard_at_its_angle_and_a_silencer_in_its_row_takes_that_too() {
    // 4 m/s in Ø200, and the angle at which ζ is 10.
    let rows = |silencer: &str| {
        schedule(&format!("id,size_mm,design_m3h,damper_deg,silencer_db\na,200,452.39,38.793,{silencer}\n"))
    };
    let made = [43.1, 42.9, 42.7, 42.5, 42.3, 41.5, 33.8, 26.0];
    let reflected = [15.0, 10.2, 5.3, 2.1, 0.7, 0.2, 0.1, 0.1];
    let expected = std::array::from_fn(|band| made[band] - reflected[band]);
    assert_bands(cause_at(&rows(""), "a", NoiseCause::Throttle), expected, 0.15);
    assert_bands(
        cause_at(&rows("9 9 9 9 9 9 9 9"), "a", NoiseCause::Throttle),
        expected.map(|level| level - 9.0),
        0.15,
    );
}

#[test]
fn design_sums_hear_a_fan_at_the_speed_of_its_duty() {
    // At half its speed the curve's middle point is the duty.
    let system = schedule(&format!(
        "id,size_mm,design_m3h,terminal_pa,fan_curve,fan_sound_db\na,315,500,50,0:300 1000:200 2000:0,{LOUD}\n"
    ));
    assert_bands(noise::fan_sounds(&system, &design(&system).unwrap())[0].1, [120.0 - 15.051; 8], 0.01);
}

#[test]
fn a_makers_terminal_is_scaled_from_its_rated_flow() {
    let mut system = schedule("id,size_mm,design_m3h,terminal_part\na,200,600,Generic diffuser Ø200\n");
    let part = system.shared.catalogue.find(|_| true).unwrap();
    shared(&mut system).catalogue[part].sound = Some(PartSound::Total(Weighted(30.0)));
    assert_near(cause_at(&system, "a", NoiseCause::Part).weighted().0, 30.0 + 60.0 * 2f64.log10(), 1e-6);
    shared(&mut system).catalogue[part].attenuation = Some(Bands::of([0.0; 8]));
    let fan = noise::fan_sounds(&system, &solve(&system).unwrap())[0].1;
    assert_bands(cause_at(&system, "a", NoiseCause::Fan), fan.levels(), 1e-9);
}

#[test]
fn sound_goes_round_a_ring_both_ways_and_two_fans_add_up() {
    let header = "id,from_node,to_node,size_mm,design_m3h,fan_m3h,fan_sound_db\n";
    let one = schedule(&format!("{header}f,,1,200,,300,{LOUD}\na,1,,200,300,,\n"));
    let ring = schedule(&format!("{header}f,,1,200,,300,{LOUD}\nn,1,2,200,,,\ns,1,2,200,,,\na,2,,200,300,,\n"));
    let expected = cause_at(&one, "a", NoiseCause::Fan).levels();
    // Each time round, half of it leaves by the terminal and a quarter by the fan: ½ + ⅛ + ¹⁄₃₂ … is ⅔.
    assert_bands(cause_at(&ring, "a", NoiseCause::Fan), expected.map(|level| level - 1.7609), 1e-3);
    // Half of each fan's sound goes out through the other.
    let pair = schedule(&format!("{header}f,,1,200,,150,{LOUD}\ng,,1,200,,150,{LOUD}\na,1,,200,300,,\n"));
    assert_bands(cause_at(&pair, "a", NoiseCause::Fan), expected, 1e-9);
    let series =
        schedule(&format!("{},fan_pa\nf,,1,200,,300,{LOUD},\ng,1,2,200,,,{LOUD},5\na,2,,200,300,,,\n", header.trim()));
    assert_bands(cause_at(&series, "a", NoiseCause::Fan), expected.map(|level| level + 3.0103), 1e-4);
    assert_bands(
        cause_at(&series, "a", NoiseCause::Duct),
        (cause_at(&one, "a", NoiseCause::Duct) * 1.5).levels(),
        1e-6,
    );
}

#[test]
fn a_centimetre_of_ring_changes_nothing_that_can_be_heard() {
    let ring = |north: f64, silencer: &str, damper: &str, fan: &str| {
        let system = schedule(&format!(
            "id,from_node,to_node,length_m,size_mm,design_m3h,terminal_pa,fan_m3h,fan_sound_db,silencer_db,damper_deg\n\
             f,,1,1,315,,,900,{fan},,\nn,1,2,{north},250,,,,,{silencer},\ns,1,3,8,250,,,,,,{damper}\n\
             link,2,3,6,250,,,,,,{damper}\n\
             a,2,,2,200,450,20,,,,\nb,3,,2,200,450,20,,,,\n"
        ));
        ["a", "b"].map(|name| total_at(&system, name).weighted().0)
    };
    for (silencer, damper, fan) in [("40 40 40 40 40 40 40 40", "", LOUD), ("", "55", "0 0 0 0 0 0 0 0")] {
        let [shorter, equal, longer] = [7.99, 8.0, 8.01].map(|north| ring(north, silencer, damper, fan));
        for terminal in 0..2 {
            assert_near(shorter[terminal], equal[terminal], 0.05);
            assert_near(longer[terminal], equal[terminal], 0.05);
        }
    }
    // The way round the silencer: half at each of three tees, and 16 m of duct.
    assert!(ring(8.0, "40 40 40 40 40 40 40 40", "", LOUD)[0] > 120.0 + 7.0 - 3.0 * 4.1 - 4.0);
}

#[test]
fn a_room_hears_all_its_systems_and_nothing_while_one_has_no_result() {
    let text = format!(
        "id,system,air_direction,size_mm,design_m3h,room,room_volume_m3,fan_sound_db\n\
         a,in,supply,200,100,Office,100,{LOUD}\n\
         b,out,exhaust,200,100,Office,,{LOUD}\n"
    );
    let mut project = project(&text);
    // 2/(4π·1.5²) for one terminal, 2/(4π·(1.5² + 3²)) for the other, and 4/(0.163·100/0.6) for each.
    let expected =
        total_at(&first(&project), "a").weighted().0 + 10.0 * (0.070736 + 0.014147 + 2.0 * 0.147239f64).log10();
    assert_near(hear(&project).first_listener.heard.unwrap().total().weighted().0, expected, 1e-3);

    let system = project.first();
    let duct = id(&project[system], "a");
    project[system].network[duct].size = SizeState::Missing;
    assert!(hear(&project).first_listener.heard.is_none());
}

#[test]
fn the_silencer_that_is_advised_is_just_enough() {
    for limit in ["35", "NR 30", "NC 25"] {
        let with = |loss: f64| {
            project(&format!(
                "id,size_mm,design_m3h,room,room_noise_limit,fan_sound_db,silencer_db\n\
                 a,315,200,Office,{limit},80 78 76 72 68 62 55 50,{}\n",
                Bands::of([loss; 8])
            ))
        };
        let words = hear(&with(0.0)).words;
        assert!(words.contains("Too loud in 1 of 1 room") && words.contains("the fan"), "{words}");
        let loss = number_after(&words, "silencer of ");
        assert!(hear(&with(loss)).first_listener.excess().unwrap() <= 0.0);
        assert!(hear(&with(loss - 1.0)).first_listener.excess().unwrap() > 0.0);
    }
}

#[test]
fn a_fast_duct_is_told_to_be_larger() {
    let with = |size: f64| project(&format!("id,size_mm,design_m3h,fan_sound_db\na,{size},2000,0 0 0 0 0 0 0 0\n"));
    let words = hear(&with(200.0)).words;
    let velocity = number_after(&words, "the air in a A larger duct, for about ");
    let diameter_mm = 1000.0 * (2000.0 / 3600.0 / velocity * 4.0 / std::f64::consts::PI).sqrt();
    assert!(!hear(&with(diameter_mm)).first_listener.is_over());
}

const WINGS: &str = "id,from,leg,length_m,size_mm,design_m3h,zeta,damper_deg,fan_sound_db\n\
    main,,,2,400,,,,0 0 0 0 0 0 0 0\nwing,main,branch,15,250,,,,\nfar,main,run,5,315,400,125,0,\n\
    a,wing,branch,1,160,200,,0,\nrest,wing,run,3,200,,,,\nb,rest,run,1,200,200,,0,\n";

#[test]
fn a_sub_mains_damper_takes_the_surplus_away_from_the_rooms() {
    let mut system = schedule(WINGS);
    let first = balanced(&mut system);
    let advice = texts(first.notes(&system, UnitSystem::Si));
    assert!(advice.contains("add a damper to wing"), "{advice}");
    let before = total_at(&system, "a").weighted().0;
    let words = hear(&system.clone().into()).words;
    assert!(words.contains("the damper in") && words.contains("A damper further upstream, in wing"), "{words}");

    assert_eq!(system.fit_everywhere(Placement::SubmainDampers), 1);
    let solved = balanced(&mut system).solved;
    let taken = |solved: &Solved, name| solved.section(id(&system, name)).damper.unwrap().0;
    for name in ["a", "b"] {
        assert_close(taken(&solved, "wing") + taken(&solved, name), taken(&first.solved, name), 1e-4);
        assert!(taken(&solved, name) < 0.1 * taken(&solved, "wing"));
    }
    assert!(total_at(&system, "a").weighted().0 < before - 3.0);
}

#[test]
fn what_is_rough_or_unknown_is_said() {
    let said = |example: Example| texts(noise::caveats(&example.system(), UnitSystem::Si));
    assert!(said(Example::PaperSeparators).contains("no noise data for separator plates"));
    assert!(
        said(Example::AirHandler).contains("differ by 9 to 13 dB")
            && said(Example::AirHandler).contains("is an estimate")
    );
    assert!(!said(Example::PaperTees).contains("separator") && !said(Example::PaperTees).contains("Damper"));
    assert_eq!(NoiseLimit { scale: NoiseScale::Nr, level: 30.0 }.to_string(), "NR 30");
}

#[test]
fn no_network_makes_more_of_its_fans_sound_and_the_order_of_its_rows_changes_none() {
    let mut tested = 0;
    for seed in 0..80 {
        let listing = RandomNetwork::random(seed, 2..=12, TreeKind::Ordinary);
        let system = listing.system();
        // Some random fans have no operating point on their curves.
        let Ok(solved) = solve(&system) else { continue };
        tested += 1;

        let noise = SystemNoise::of(&system, &solved);
        // A fan sends its sound power into the ducts on both its sides.
        let made: f64 = noise::fan_sounds(&system, &solved).iter().map(|(_, sound)| 2.0 * sound.weighted_power()).sum();
        let arrived: f64 =
            noise.terminals.iter().map(|(_, sound)| sound.of_cause(NoiseCause::Fan).sound.weighted_power()).sum();
        assert!(arrived <= made, "seed {seed}");

        let shuffled = listing.shuffled(seed).system();
        let shuffled_noise: HashMap<_, _> = noise_of(&shuffled).terminals.into_iter().collect();
        for (terminal, sound) in &noise.terminals {
            let level = sound.total().weighted().0;
            assert!(level.is_finite(), "seed {seed}");
            let same_terminal = id(&shuffled, &system.network[*terminal].name);
            assert_near(shuffled_noise[&same_terminal].total().weighted().0, level, 0.01);
        }
    }
    assert!(tested >= 60, "only {tested} networks have a solution");
}

/// Whether some path from `submain` to an outlet has all its dampers open, leaving out that of the sub-main itself.
fn has_open_path_beyond(network: &Network, submain: SectionId) -> bool {
    let angle = |id: SectionId| network[id].damper.map_or(0.0, |damper| damper.angle.0);
    let mut outlets = network.walk_from(submain).into_iter().filter(|&id| network.is_outlet(id));
    outlets.any(|outlet| network.toward_source(outlet).take_while(|&id| id != submain).map(angle).sum::<f64>() < 0.01)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn balancing_leaves_no_surplus_beyond_a_sub_mains_damper(seed: u64) {
        let mut system = random_tree(seed, 4..=25, TreeKind::Ordinary, either_direction(seed));
        system.remove_controls();
        system.fit_everywhere(Placement::Dampers);
        system.fit_everywhere(Placement::SubmainDampers);
        balanced(&mut system);
        for submain in system.places_for(Placement::SubmainDampers) {
            prop_assert!(has_open_path_beyond(&system.network, submain));
        }
    }
}
