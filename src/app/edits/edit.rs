//! A change to the document, as a value. `Session::apply` makes it, checks it and records it for Undo.

use airsplit_model::network::{Duct, LevelId, Project, Refusal, RoomId, Section, SectionId, Shared, System, SystemId};

/// Something that the window can turn to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// Of the active system.
    Section(SectionId),
    System(SystemId),
    Room(RoomId),
    Level(LevelId),
}

/// It is given the active system, and may name what to turn to afterwards.
type Change = Box<dyn FnOnce(&mut Project, SystemId) -> Result<Option<Subject>, Refusal>>;

/// It owns the ids that it was made for, since the click that commits a field may also change the selection.
#[must_use = "an edit does nothing until it is applied"]
pub struct Edit(Change);

impl Edit {
    pub fn of_project(
        change: impl FnOnce(&mut Project, SystemId) -> Result<Option<Subject>, Refusal> + 'static,
    ) -> Self {
        Self(Box::new(change))
    }

    pub fn project(change: impl FnOnce(&mut Project, SystemId) + 'static) -> Self {
        Self::of_project(|project, active| {
            change(project, active);
            Ok(None)
        })
    }

    pub fn shared(change: impl FnOnce(&mut Shared) + 'static) -> Self {
        Self::project(|project, _| project.change_shared(change))
    }

    /// Of the active system, as are all that follow.
    pub fn new(change: impl FnOnce(&mut System) + 'static) -> Self {
        Self::project(|project, active| change(&mut project[active]))
    }

    pub fn fallible(change: impl FnOnce(&mut System) -> Result<(), Refusal> + 'static) -> Self {
        Self::of_project(|project, active| change(&mut project[active]).map(|()| None))
    }

    /// Selects the section that `change` returns.
    pub fn selecting(change: impl FnOnce(&mut System) -> Result<SectionId, Refusal> + 'static) -> Self {
        Self::of_project(|project, active| change(&mut project[active]).map(|id| Some(Subject::Section(id))))
    }

    pub fn sections(ids: &[SectionId], change: impl Fn(&mut Section) + 'static) -> Self {
        let ids = ids.to_vec();
        Self::new(move |system| ids.into_iter().for_each(|id| change(&mut system.network[id])))
    }

    pub fn ducts(ids: &[SectionId], change: impl Fn(&mut Duct) + 'static) -> Self {
        let ids = ids.to_vec();
        Self::new(move |system| {
            for id in ids {
                system.network.change_duct(id, &change);
            }
        })
    }

    /// Takes over what a study has made of a copy.
    pub fn replace(changed: System) -> Self {
        Self::new(|system| *system = changed)
    }

    pub fn make(self, project: &mut Project, active: SystemId) -> Result<Option<Subject>, Refusal> {
        self.0(project, active)
    }
}
