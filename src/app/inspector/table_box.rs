//! A box of several lines, into which a small table is typed or pasted.

use std::fmt::Display;

use crate::app::widgets::form::{Form, TextField, complain_about};

/// Text that could not be read. It is kept in egui's memory, and stays in the box for the user to correct.
#[derive(Clone)]
struct RefusedText {
    text: String,
    cause: String,
}

/// Returns what `read` makes of the text, in the frame in which the user leaves the box.
pub fn table_box<T, E: Display>(
    form: &mut Form<'_>,
    name: &str,
    shown: &str,
    read: impl FnOnce(&str) -> Result<T, E>,
) -> Option<T> {
    // The key includes the table in use, so that refused text goes away when an edit or Undo changes that table.
    let key = form.ui.make_persistent_id((name, shown, "refused"));
    let refused = form.ui.data(|data| data.get_temp::<RefusedText>(key));

    let text = refused.as_ref().map_or(shown, |refused| &refused.text);
    let typed =
        TextField { rows: 5, width: form.ui.available_width() - 10.0, ..TextField::new(name, text) }.show(form.ui);
    if let Some(refused) = &refused {
        form.caution(&format!("Not in use: {}.", refused.cause));
    }

    let text = typed?;
    match read(&text) {
        Ok(table) => {
            form.ui.data_mut(|data| data.remove::<RefusedText>(key));
            Some(table)
        }
        Err(error) => {
            complain_about(form.ui.ctx(), name, &error);
            form.ui.data_mut(|data| data.insert_temp(key, RefusedText { text, cause: error.to_string() }));
            None
        }
    }
}
