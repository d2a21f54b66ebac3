//! Fields that edit several sections at once.

use airsplit_model::network::{DuctField, Network, Operation, Section, SectionId};
use airsplit_model::units::Quantity;

use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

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

    /// What all of them have in how they run.
    pub fn shared_operation<T: PartialEq>(&self, get: impl Fn(Operation) -> T) -> Option<T> {
        let mut values = self.ids.iter().map(|&id| get(self.session.system().network.operation(id)));
        values.next().filter(|first| values.all(|value| value == *first))
    }

    /// Shows a described number, if it applies to all of them. `unset` says what an empty field stands for.
    pub fn field(&mut self, form: &mut Form<'_>, field: DuctField, unset: &str) {
        let (network, description) = (&self.session.system().network, field.description());
        if self.shared(description.applies) != Some(true) {
            return;
        }
        let first = field.get(network, self.ids[0]);
        let is_mixed = self.ids.iter().any(|&id| field.get(network, id) != first);
        let (shown, hint) = if is_mixed { (None, "mixed") } else { (first, unset) };
        if let Some(typed) = form.optional_si(description.title, description.measure, shown, hint)
            && (typed.is_some() || field.usual().is_none())
        {
            self.actions.apply(Edit::ducts(&self.ids, move |duct| field.set(duct, typed)));
        }
        if !description.remark.is_empty() {
            form.remark(description.remark);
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
