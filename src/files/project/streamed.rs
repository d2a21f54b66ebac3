//! A list that is taken in one item at a time, so that a large project is never held twice.

use std::fmt;

use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};

pub trait Intake: Default {
    type Item: for<'de> Deserialize<'de>;

    fn take(&mut self, item: Self::Item);
}

pub struct Streamed<T>(pub T);

impl<'de, T: Intake> Deserialize<'de> for Streamed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(T::default()))
    }
}

impl<'de, T: Intake> Visitor<'de> for Streamed<T> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of sections")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(item) = list.next_element()? {
            self.0.take(item);
        }
        Ok(self)
    }
}
