//! Fields that edit several sections at once.

use crate::app::action::Actions;
use crate::app::session::Session;
use crate::app::widgets::Form;
use crate::network::{Network, Section, SectionId};
use crate::units::Quantity;

/// Some of the selection.
pub struct Targets<'a> {
    session: &'a Session,
    pub actions: &'a mut Actions,
    pub ids: Vec<SectionId>,
}

impl<'a> Targets<'a> {
    /// None if no selected section passes `test`.
    pub fn of(
        session: &'a Session,
        actions: &'a mut Actions,
        test: impl Fn(&Network, SectionId) -> bool,
    ) -> Option<Self> {
        let ids: Vec<SectionId> =
            session.selection().iter().copied().filter(|&id| test(&session.system().network, id)).collect();
        (!ids.is_empty()).then_some(Self { session, actions, ids })
    }

    /// The value that all of them have.
    pub fn shared<T: PartialEq>(&self, get: impl Fn(&Section) -> T) -> Option<T> {
        let mut values = self.ids.iter().map(|&id| get(&self.session.system().network[id]));
        values.next().filter(|first| values.all(|value| value == *first))
    }

    pub fn set<T: Copy + 'static>(&mut self, value: Option<T>, set: impl Fn(&mut Section, T) + 'static) {
        if let Some(value) = value {
            self.actions.edit_sections(&self.ids, move |section| set(section, value));
        }
    }

    pub fn quantity<Q: Quantity + PartialEq + 'static>(
        &mut self,
        form: &mut Form<'_>,
        name: &str,
        get: impl Fn(&Section) -> Q,
        set: impl Fn(&mut Section, Q) + 'static,
    ) {
        self.set(form.optional(name, self.shared(get), "mixed").flatten(), set);
    }

    pub fn choice<T: Copy + 'static>(
        &mut self,
        form: &mut Form<'_>,
        name: &str,
        options: &[(T, &str)],
        shown: impl Fn(&Section) -> &'static str,
        set: impl Fn(&mut Section, T) + 'static,
    ) {
        self.set(form.choice(name, self.shared(shown).unwrap_or("mixed"), options), set);
    }
}
