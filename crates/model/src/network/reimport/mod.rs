//! Takes a newer export of a building model into a project, and keeps what the user has added.
//!
//! The new export's systems replace the old systems. Each old section is matched by its GlobalIds to its *successor* in
//! the new systems, and hands over whatever the user changed. A value counts as the user's if it differs from what the
//! old export gave, which each section remembers in its [`crate::network::ModelLink`].
//!
//! | File | Its job |
//! |---|---|
//! | `building` | Merging the levels and the rooms |
//! | `merger` | Matching old sections, fans and systems to their successors |
//! | `user_values` | Deciding for each value of a section whether the user's or the model's holds |
//! | `user_ducts` | Carrying over the ducts that the user has drawn, split or joined |

mod building;
mod merger;
mod user_ducts;
mod user_values;

use building::{merge_levels, merge_rooms};
use merger::Merger;

use crate::network::{PartId, Project, SectionId, System, SystemId};

/// What a reimport did. Each list holds the names of sections, each with its GlobalId or else with an empty text.
#[derive(Default)]
pub struct Reimport {
    /// How many sections have a successor.
    pub kept: usize,
    pub new: Vec<(String, String)>,
    /// The sections that the new export lacks.
    pub gone: Vec<(String, String)>,
    /// The ducts that the user drew from a duct which the new export lacks. They are kept, and must be joined again.
    pub loose: Vec<(String, String)>,
    /// The sections whose size or length both the user and the model have changed. The model's value holds.
    pub overruled: Vec<(String, String)>,
}

impl Project {
    fn modelled_systems(&self) -> impl Iterator<Item = (SystemId, &System)> {
        self.systems().filter(|(_, system)| system.network.sections().any(|section| section.modelled.is_some()))
    }

    /// Whether any of the project's ducts came from a building model.
    pub fn has_model(&self) -> bool {
        self.modelled_systems().next().is_some()
    }

    /// The first section that has this GlobalId.
    pub fn find_element(&self, global_id: &str) -> Option<(SystemId, SectionId)> {
        for (system, System { network, .. }) in self.systems() {
            if let Some(id) = network.ids().find(|&id| network[id].global_ids().any(|own| own == global_id)) {
                return Some((system, id));
            }
        }
        None
    }

    /// Puts the systems of `model` in place of those that came from a model before. Any other systems stay.
    pub fn reimport(&mut self, model: &Self) -> Reimport {
        let parts_before: Vec<PartId> = self.shared().catalogue.ids().collect();
        let old_systems: Vec<SystemId> = self.modelled_systems().map(|(id, _)| id).collect();
        let new_systems = self.adopt_model(model);
        let added_parts: Vec<PartId> = self.shared().catalogue.ids().filter(|id| !parts_before.contains(id)).collect();

        let mut merger = Merger::new(new_systems, self.shared());
        for &id in &old_systems {
            merger.merge_system(&self[id]);
        }
        let (merged_systems, report) = merger.finish();

        let mut added_systems = Vec::new();
        for system in merged_systems.into_iter().filter(|system| !system.network.is_empty()) {
            let id = self.add_system(String::new());
            self[id] = System { shared: self[id].shared.clone(), ..system };
            self[id].follow_lengths();
            added_systems.push(id);
        }
        for id in old_systems {
            // This is refused only for the project's last system, which stays if the new export has no ducts.
            self.remove_system(id).ok();
        }

        self.follow_shared();
        for id in added_systems {
            self.choose_generics_in_model(id, &parts_before);
        }
        // The model's parts that gave way to the user's are in no duct.
        for part in added_parts {
            self.remove_part_if_unused(part);
        }
        report
    }

    /// Takes the model's levels, rooms and parts into the project. Returns copies of its systems that refer to them.
    fn adopt_model(&mut self, model: &Self) -> Vec<System> {
        let mut systems: Vec<System> = model.systems().map(|(_, system)| system.clone()).collect();
        self.change_shared(|shared| {
            let levels = merge_levels(shared, model.shared());
            let rooms = merge_rooms(shared, model.shared(), &levels);
            for System { network, .. } in &mut systems {
                network.change_nodes(|node| node.level = node.level.map(|level| levels[&level]));
                for id in network.id_list() {
                    network[id].room = network[id].room.map(|room| rooms[&room]);
                    network[id].adopt_parts(shared, model.shared());
                }
            }
        });
        systems
    }
}
