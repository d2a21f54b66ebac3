//! A change to the document, as a value. `Session::apply` makes it, checks it and records it for Undo.

use crate::network::{Project, Refusal, Section, SectionId};

/// It may name a section to select afterwards.
type Change = Box<dyn FnOnce(&mut Project) -> Result<Option<SectionId>, Refusal>>;

/// It owns the ids that it was made for, since the click that commits a field may also change the selection.
#[must_use = "an edit does nothing until it is applied"]
pub struct Edit(Change);

impl Edit {
    pub fn new(change: impl FnOnce(&mut Project) + 'static) -> Self {
        Self::fallible(|project| {
            change(project);
            Ok(())
        })
    }

    pub fn fallible(change: impl FnOnce(&mut Project) -> Result<(), Refusal> + 'static) -> Self {
        Self(Box::new(|project| change(project).map(|()| None)))
    }

    /// Selects the section that `change` returns.
    pub fn selecting(change: impl FnOnce(&mut Project) -> Result<SectionId, Refusal> + 'static) -> Self {
        Self(Box::new(|project| change(project).map(Some)))
    }

    pub fn sections(ids: &[SectionId], change: impl Fn(&mut Section) + 'static) -> Self {
        let ids = ids.to_vec();
        Self::new(move |project| ids.into_iter().for_each(|id| change(&mut project.network[id])))
    }

    /// Takes over what a study has made of a copy.
    pub fn replace(changed: Project) -> Self {
        Self::new(|project| *project = changed)
    }

    pub fn make(self, project: &mut Project) -> Result<Option<SectionId>, Refusal> {
        self.0(project)
    }
}
