//! How a duct runs is kept apart from what is built, so every edit must carry both: the design flow, the flow basis and
//! the fan's setting. The wind stays with its system.

use airsplit_model::drawing::TrunkTemplate;
use airsplit_model::network::{FanControl, FanSetting, FlowBasis, Network, Operation, Point, SectionId, Source, Tap};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, Quantity, Velocity};

use crate::plans::plan_with_main;

const WIND: Velocity = Velocity(4.0);
const FAN_PRESSURE: Pressure = Pressure(80.0);
const ROOM_SHARE: Operation = Operation {
    design: Some(Flow(0.03)),
    basis: FlowBasis::Room,
    fan: FanSetting::DesignFlow,
    control: FanControl::AsSet,
    is_shut: false,
};
const ONLY_FAN: Operation = Operation {
    design: None,
    basis: FlowBasis::Own,
    fan: FanSetting::Pressure(FAN_PRESSURE),
    control: FanControl::AsSet,
    is_shut: false,
};
const ROOM_SHARE_AND_FAN: Operation = Operation { fan: ONLY_FAN.fan, ..ROOM_SHARE };

fn named(network: &Network, name: &str) -> SectionId {
    network.ids().find(|&id| network[id].name == name).unwrap()
}

/// A trunk in the wind, and its branch b2, which shares a room's flow.
fn trunk_with_outlet() -> (Network, SectionId) {
    let mut network = TrunkTemplate::default().build();
    network.case.wind = WIND;
    let outlet = named(&network, "b2");
    *network.operation_mut(outlet) = ROOM_SHARE;
    (network, outlet)
}

/// The same, with a booster fan halfway along that branch.
fn trunk_with_booster() -> (Network, SectionId) {
    let (mut network, outlet) = trunk_with_outlet();
    network.set_fan(outlet, Some(Source::Pressure(FAN_PRESSURE)));
    (network, outlet)
}

#[test]
fn a_split_gives_the_flow_to_the_far_part_and_the_setting_to_the_part_with_the_fan() {
    for (share, near, far) in [(0.25, Operation::default(), ROOM_SHARE_AND_FAN), (0.75, ONLY_FAN, ROOM_SHARE)] {
        let (mut network, section) = trunk_with_booster();
        let rest = network.split(Tap { section, share });
        assert_eq!(network.operation(section), near);
        assert_eq!(network.operation(rest), far);
        assert_eq!(network.has_fan(rest), share < 0.5);
        assert_eq!(network.case.wind, WIND);
    }
}

#[test]
fn an_extension_takes_the_flow_and_leaves_the_fan() {
    let (mut network, outlet) = trunk_with_booster();
    let run = network.extend(outlet, Point::new(0.0, 2.0)).unwrap();
    assert_eq!(network.operation(outlet), ONLY_FAN);
    assert_eq!(network.operation(run), ROOM_SHARE);
}

#[test]
fn a_fan_that_moves_into_a_new_intake_keeps_its_setting() {
    let mut network = Network::default();
    let first = network.start(Point::default(), Point::new(3.0, 0.0), Direction::Supply);
    *network.operation_mut(first) = ROOM_SHARE_AND_FAN;
    let intake = network.extend_behind(Point::new(-2.0, 0.0)).unwrap();
    assert_eq!(network.operation(first), ROOM_SHARE);
    assert_eq!(network.source(intake), Some(Source::Pressure(FAN_PRESSURE)));
}

#[test]
fn a_new_branch_takes_its_siblings_flow_but_not_its_fan() {
    let (mut network, _) = trunk_with_booster();
    let branch = network.add_branch(Tap { section: named(&network, "t2"), share: 0.5 }, Point::new(0.0, -2.0));
    assert_eq!(network.operation(branch), ROOM_SHARE);
    assert!(!network.has_fan(branch));
}

#[test]
fn deleting_an_extension_gives_its_flow_back() {
    let (mut network, outlet) = trunk_with_booster();
    let run = network.extend(outlet, Point::new(0.0, 2.0)).unwrap();
    network.delete(run);
    assert_eq!(network.operation(outlet), Operation { design: ROOM_SHARE.design.map(Flow::storable), ..ONLY_FAN });
    assert_eq!(network.case.wind, WIND);
}

#[test]
fn two_ducts_that_merge_after_a_deletion_keep_the_flow_of_one_and_the_fan_of_the_other() {
    let mut network = Network::default();
    let first = network.start(Point::default(), Point::new(6.0, 0.0), Direction::Supply);
    *network.operation_mut(first) = ROOM_SHARE_AND_FAN;
    let branch = network.add_branch(Tap { section: first, share: 0.5 }, Point::new(0.0, 2.0));
    assert_eq!(network.len(), 3);

    network.delete(branch);
    assert_eq!(network.len(), 1);
    assert_eq!(network.operation(first), ROOM_SHARE_AND_FAN);
}

#[test]
fn a_pasted_or_duplicated_branch_runs_like_its_original() {
    for ((mut network, outlet), expected) in
        [(trunk_with_outlet(), ROOM_SHARE), (trunk_with_booster(), ROOM_SHARE_AND_FAN)]
    {
        let target = Tap { section: named(&network, "t4"), share: 0.5 };
        let pasted = network.paste(&network.copy(outlet), Some((target, -1.0))).unwrap();
        let duplicate = network.duplicate(outlet).unwrap();
        for copy in [pasted, duplicate] {
            assert_eq!(network.operation(copy), expected);
            assert_eq!(network.source(copy), network.source(outlet));
        }
        assert_eq!(network.case.wind, WIND);
    }
}

#[test]
fn a_pasted_system_keeps_its_fans_setting_only_where_it_keeps_its_fan() {
    let (mut network, _) = trunk_with_outlet();
    let root = network.root().unwrap();
    network.set_fan(root, Some(Source::Pressure(FAN_PRESSURE)));
    let copied = network.copy(root);

    let mut empty = Network::default();
    empty.case.wind = Velocity(9.0);
    let as_whole = empty.paste(&copied, None).unwrap();
    assert_eq!(empty.operation(as_whole), ONLY_FAN);
    assert_eq!(empty.case.wind, Velocity(9.0));

    let as_branch = network.paste(&copied, Some((Tap { section: root, share: 0.5 }, -1.0))).unwrap();
    assert_eq!(network.operation(as_branch), Operation::default());
}

#[test]
fn a_pasted_terminal_keeps_its_flow_and_drops_its_fan() {
    let (mut network, outlet) = trunk_with_booster();
    let copied = network.copy_terminals(&[outlet]);
    network.paste_terminals(&copied, Point::new(20.0, 20.0));
    assert_eq!(network.operation(network.ids().last().unwrap()), ROOM_SHARE);
}

#[test]
fn a_network_that_is_listed_anew_runs_as_before() {
    let (network, outlet) = trunk_with_booster();
    let relisted = network.relisted(|id| network.duct(id));
    assert_eq!(relisted.operation(outlet), ROOM_SHARE_AND_FAN);
    assert_eq!(relisted.case.wind, WIND);
}

#[test]
fn a_copied_floor_has_its_rooms_flows_and_its_terminals_operations() {
    let (mut project, [ground, upper, _]) = plan_with_main();
    let system = project.first();
    let network = &mut project[system].network;
    let places = [Point::new(4.0, 9.0), Point::new(8.0, 9.0)];
    let terminals = network.place_terminals(&places, Some(ground), Direction::Supply, None, Flow(0.05));
    network.connect(&terminals).unwrap();
    network.set_fan(terminals[1], Some(Source::Pressure(FAN_PRESSURE)));
    network.case.wind = WIND;

    let room = project.change_shared(|shared| {
        let room = shared.room_named("Lab");
        shared.rooms[room].level = Some(ground);
        room
    });
    project[system].put_in_room(terminals[0], Some(room));
    project.set_room_flow(room, Direction::Supply, Some(Flow(0.03)));
    project.copy_floor(ground, upper).unwrap();

    let network = &project[system].network;
    let [in_room, boosted] = ["S3", "S4"].map(|name| named(network, name));
    assert_eq!(network.operation(in_room), network.operation(terminals[0]));
    assert_eq!(network.operation(in_room).basis, FlowBasis::Room);
    assert_eq!(network.operation(boosted), Operation { design: Some(Flow(0.05)), ..ONLY_FAN });
    assert_eq!(network.case.wind, WIND);

    let copied_room = network[in_room].room.unwrap();
    assert_ne!(copied_room, room);
    assert_eq!(project.shared().case.room_flows(copied_room), [Some(Flow(0.03)), None]);
}
