//! A box of several lines.

use crate::app::widgets::form::{Field, Form, complain};

/// A list that can be typed or pasted. What cannot be read stays in the box, to be mended.
pub fn list<T>(
    form: &mut Form<'_>,
    name: &str,
    shown: &str,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Option<T> {
    let key = form.ui.make_persistent_id((name, shown, "refused"));
    let refused: Option<(String, String)> = form.ui.data(|data| data.get_temp(key));
    let text: &str = refused.as_ref().map_or(shown, |(text, _)| text);
    let typed: Option<String> =
        Field { rows: 5, width: form.ui.available_width() - 10.0, ..Field::new(name, text) }.show(form.ui);
    refused.iter().for_each(|(_, cause)| form.caution(&format!("Not in use: {cause}.")));
    let typed = typed?;
    form.ui.data_mut(|data| data.remove::<(String, String)>(key));
    parse(&typed)
        .map_err(|cause| {
            complain(form.ui.ctx(), format!("{name} was not changed: {cause}."));
            form.ui.data_mut(|data| data.insert_temp(key, (typed.clone(), cause)));
        })
        .ok()
}
