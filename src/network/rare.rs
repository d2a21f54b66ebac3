//! Values that many sections leave as they usually are.

use std::ops::{Deref, DerefMut};

pub trait Usual: Clone + PartialEq + 'static {
    const USUAL: &'static Self;
}

/// It takes up only a pointer until it is written to.
#[derive(Clone, Debug)]
pub struct Rare<T>(Option<Box<T>>);

impl<T> Default for Rare<T> {
    fn default() -> Self {
        Self::UNWRITTEN
    }
}

impl<T> Rare<T> {
    pub const UNWRITTEN: Self = Self(None);

    /// None while it has never been written to.
    pub fn written(&self) -> Option<&T> {
        self.0.as_deref()
    }

    pub fn written_mut(&mut self) -> Option<&mut T> {
        self.0.as_deref_mut()
    }
}

impl<T: Usual> From<T> for Rare<T> {
    #[inline]
    fn from(value: T) -> Self {
        Self((value != *T::USUAL).then(|| Box::new(value)))
    }
}

impl<T: Usual> Deref for Rare<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_deref().unwrap_or(T::USUAL)
    }
}

impl<T: Usual> DerefMut for Rare<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.get_or_insert_with(|| Box::new(T::USUAL.clone()))
    }
}

impl<T: Usual> PartialEq for Rare<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}
