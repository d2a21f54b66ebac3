//! A parsed record. STEP gives a record's attributes no names, so they are read by their index in the IFC schema,
//! counted from 0. An attribute that is absent, or of another type than expected, reads as nothing.

use std::borrow::Cow;

use ifc_lite_core::{Token, decode_ifc_string};

/// A record's number, as in `#12`.
pub type RecordId = u32;

/// The indices of the attributes that every product has.
pub mod attribute {
    pub const GLOBAL_ID: usize = 0;
    pub const NAME: usize = 2;
    pub const OBJECT_TYPE: usize = 4;
    pub const PLACEMENT: usize = 5;
    pub const REPRESENTATION: usize = 6;
}

pub struct Entity<'a> {
    pub id: RecordId,
    /// In capitals and without the prefix `IFC`, such as `DUCTSEGMENT`.
    pub class: Cow<'a, str>,
    pub attributes: Vec<Token<'a>>,
}

impl<'a> Entity<'a> {
    /// An attribute that is no list counts as a list of one.
    pub fn list(&self, index: usize) -> &[Token<'a>] {
        self.attributes.get(index).map_or(&[], members)
    }

    pub fn references(&self, index: usize) -> impl Iterator<Item = RecordId> {
        self.list(index).iter().filter_map(reference)
    }

    pub fn reference(&self, index: usize) -> Option<RecordId> {
        self.references(index).next()
    }

    /// The records that any attribute refers to, also from within a list or a list of lists.
    pub fn all_references(&self) -> impl Iterator<Item = RecordId> {
        self.attributes.iter().flat_map(members).flat_map(members).filter_map(reference)
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        number(self.attributes.get(index)?)
    }

    pub fn numbers(&self, index: usize) -> impl Iterator<Item = f64> {
        self.list(index).iter().filter_map(number)
    }

    pub fn text(&self, index: usize) -> String {
        self.attributes.get(index).map(text_of).unwrap_or_default()
    }

    /// The value of an enumeration in capitals, such as `SINK` for `.SINK.`.
    pub fn enumeration(&self, index: usize) -> String {
        match self.attributes.get(index) {
            Some(Token::Enum(value)) => String::from_utf8_lossy(value).to_ascii_uppercase(),
            _ => String::new(),
        }
    }

    pub fn is_false(&self, index: usize) -> bool {
        self.enumeration(index) == "F"
    }
}

fn reference(token: &Token) -> Option<RecordId> {
    match token {
        Token::EntityRef(id) => Some(*id),
        _ => None,
    }
}

pub fn number(token: &Token) -> Option<f64> {
    match token {
        Token::Float(value) => Some(*value),
        Token::Integer(value) => Some(*value as f64),
        Token::TypedValue(_, inner) => number(inner.first()?),
        _ => None,
    }
}

/// The members of a list. Any other token counts as a list of one.
pub fn members<'a, 'b>(token: &'b Token<'a>) -> &'b [Token<'a>] {
    match token {
        Token::List(members) => members,
        Token::TypedValue(_, inner) if matches!(inner[..], [Token::List(_)]) => members(&inner[0]),
        _ => std::slice::from_ref(token),
    }
}

/// The text of a string on one line, with STEP's escapes resolved. Any other token gives an empty text.
pub fn text_of(token: &Token) -> String {
    match token {
        Token::String(bytes) => {
            let escaped = String::from_utf8_lossy(bytes).replace(['\r', '\n'], "").replace("''", "'");
            let text = decode_ifc_string(&escaped).replace("\\X0\\", "").replace(char::is_control, " ");
            text.trim().to_owned()
        }
        Token::TypedValue(_, inner) => inner.first().map(text_of).unwrap_or_default(),
        _ => String::new(),
    }
}
