//! Fields that show and edit several of the selected ducts at once.

use std::borrow::Cow;

use airsplit_model::network::{Duct, DuctField, End, FieldTopic, Network, Section, SectionId};
use airsplit_model::units::Quantity;

use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::inspector::MIXED;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

/// These numbers apply only to some ducts, or stand among other rows, so the inspector places each of them itself.
/// Every other number is shown by [`SelectedDucts::described_fields`].
const PLACED_SINGLY: [DuctField; 7] = [
    DuctField::Design,
    DuctField::BranchAngle,
    DuctField::JunctionZeta,
    DuctField::Gate,
    DuctField::PlateLength,
    DuctField::DamperAngle,
    DuctField::GroupZeta,
];

/// The value that all of `values` are equal to. None if they differ.
pub fn common_value<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    if values.all(|value| value == first) { Some(first) } else { None }
}

/// At least one of the selected ducts.
pub struct SelectedDucts<'a> {
    network: &'a Network,
    pub ids: Vec<SectionId>,
    /// The end whose junction the fields see and edit as the section's `inlet`.
    inlet_end: End,
}

impl<'a> SelectedDucts<'a> {
    /// None if nothing is selected.
    pub fn all(session: &'a Session) -> Option<Self> {
        Self::matching(session, |_, _| true)
    }

    /// None if no selected duct passes `test`.
    pub fn matching(session: &'a Session, test: impl Fn(&Network, SectionId) -> bool) -> Option<Self> {
        let network = &session.system().network;
        let ids: Vec<SectionId> = session.selection().iter().copied().filter(|&id| test(network, id)).collect();
        if ids.is_empty() {
            return None;
        }
        Some(Self { network, ids, inlet_end: End::Near })
    }

    /// Lets the same fields serve the junction at either end.
    pub fn with_inlet_at(self, inlet_end: End) -> Self {
        Self { inlet_end, ..self }
    }

    fn section(&self, id: SectionId) -> Cow<'a, Section> {
        let mut section = Cow::Borrowed(&self.network[id]);
        if self.inlet_end == End::Far {
            swap_inlets(section.to_mut());
        }
        section
    }

    /// The value that all of these ducts have. None if they differ.
    pub fn common<T: PartialEq>(&self, get: impl Fn(&Section) -> T) -> Option<T> {
        common_value(self.ids.iter().map(|&id| get(&self.section(id))))
    }

    pub fn all_are(&self, test: impl Fn(&Section) -> bool) -> bool {
        self.ids.iter().all(|&id| test(&self.section(id)))
    }

    pub fn any_is(&self, test: impl Fn(&Section) -> bool) -> bool {
        self.ids.iter().any(|&id| test(&self.section(id)))
    }

    /// Changes what is built, in each of these ducts.
    pub fn edit(&self, actions: &mut Actions, change: impl Fn(&mut Section) + 'static) {
        self.edit_ducts(actions, move |duct| change(&mut duct.section));
    }

    /// Changes what is built or how it runs, in each of these ducts.
    pub fn edit_ducts(&self, actions: &mut Actions, change: impl Fn(&mut Duct) + 'static) {
        let edit = match self.inlet_end {
            End::Near => Edit::ducts(&self.ids, change),
            End::Far => Edit::ducts(&self.ids, move |duct| {
                swap_inlets(&mut duct.section);
                change(duct);
                swap_inlets(&mut duct.section);
            }),
        };
        actions.apply(edit);
    }

    /// Shows a row for each described number of a topic, except those that are placed singly.
    pub fn described_fields(&self, form: &mut Form<'_>, actions: &mut Actions, topic: FieldTopic) {
        for field in DuctField::of_topic(topic).filter(|field| !PLACED_SINGLY.contains(field)) {
            self.described_field(form, actions, field, "");
        }
    }

    /// Shows the row for a described number, if the number applies to all of these ducts. `hint` says what an empty
    /// field stands for.
    pub fn described_field(&self, form: &mut Form<'_>, actions: &mut Actions, field: DuctField, hint: &str) {
        let description = field.description();
        if !self.all_are(description.applies) {
            return;
        }

        let values = self.ids.iter().map(|&id| (description.get)(&self.section(id), &self.network.operation(id)));
        let typed = match common_value(values) {
            Some(value) => form.optional_si(description.title, description.measure, value, hint),
            None => form.optional_si(description.title, description.measure, None, MIXED),
        };

        // Emptying the field removes the value, unless every duct must have one.
        if let Some(value) = typed
            && (value.is_some() || field.usual().is_none())
        {
            self.edit_ducts(actions, move |duct| field.set(duct, value));
        }
        if !description.remark.is_empty() {
            form.remark(description.remark);
        }
    }

    /// Shows the row for a quantity that has no description, and returns a value that is typed there.
    pub fn quantity<Q>(&self, form: &mut Form<'_>, name: &str, get: impl Fn(&Section) -> Q) -> Option<Q>
    where
        Q: Quantity + PartialEq,
    {
        form.optional(name, self.common(get), MIXED).flatten()
    }

    /// Shows a list of `options` under their labels, and returns the option that is chosen.
    pub fn choice<T: Copy>(
        &self,
        form: &mut Form<'_>,
        name: &str,
        options: &[T],
        label: fn(T) -> &'static str,
        present_label: impl Fn(&Section) -> &'static str,
    ) -> Option<T> {
        let options: Vec<(T, &str)> = options.iter().map(|&option| (option, label(option))).collect();
        form.choice(name, self.common(present_label).unwrap_or(MIXED), &options)
    }
}

fn swap_inlets(section: &mut Section) {
    std::mem::swap(&mut section.inlet, &mut section.far_inlet);
}
