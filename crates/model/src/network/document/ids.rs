//! Ids, which are permanent and never reused, and the lists that hand them out.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

pub trait Id: Copy {
    fn at(index: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(NonZeroU32);

        impl Id for $name {
            fn at(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            fn position(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    )*};
}

ids! {
    /// Of a duct, within its system.
    SectionId;
    /// Within its system.
    NodeId;
    SystemId;
    LevelId;
    RoomId;
    PartId;
}

impl SectionId {
    /// For arrays of [`crate::network::Network::id_bound`] entries.
    pub fn index(self) -> usize {
        self.position()
    }
}

impl NodeId {
    /// For arrays of [`crate::network::Network::node_bound`] entries.
    pub fn index(self) -> usize {
        self.position()
    }
}

/// Items in the order in which they were added.
#[derive(Clone, Debug)]
pub struct Register<Key, Item> {
    items: Vec<Option<Item>>,
    key: PhantomData<Key>,
}

/// What was added and removed again makes no difference.
impl<Key: Id + PartialEq, Item: PartialEq> PartialEq for Register<Key, Item> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<Key, Item> Default for Register<Key, Item> {
    fn default() -> Self {
        Self { items: Vec::new(), key: PhantomData }
    }
}

impl<Key: Id, Item> Register<Key, Item> {
    pub(crate) fn with_capacity(count: usize) -> Self {
        Self { items: Vec::with_capacity(count), key: PhantomData }
    }

    pub fn add(&mut self, item: Item) -> Key {
        self.items.push(Some(item));
        Key::at(self.items.len() - 1)
    }

    pub(crate) fn remove(&mut self, id: Key) -> Option<Item> {
        self.items.get_mut(id.position())?.take()
    }

    pub fn get(&self, id: Key) -> Option<&Item> {
        self.items.get(id.position())?.as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, &Item)> + Clone {
        self.items.iter().enumerate().filter_map(|(index, item)| Some((Key::at(index), item.as_ref()?)))
    }

    pub(crate) fn items_mut(&mut self) -> impl Iterator<Item = &mut Item> {
        self.items.iter_mut().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    pub fn find(&self, is_wanted: impl Fn(&Item) -> bool) -> Option<Key> {
        self.iter().find(|(_, item)| is_wanted(item)).map(|(id, _)| id)
    }

    /// Above every id that was ever handed out.
    pub(crate) fn bound(&self) -> usize {
        self.items.len()
    }
}

impl<Key: Id, Item> Index<Key> for Register<Key, Item> {
    type Output = Item;

    #[inline]
    fn index(&self, id: Key) -> &Item {
        self.get(id).expect("what is removed leaves no id behind")
    }
}

impl<Key: Id, Item> IndexMut<Key> for Register<Key, Item> {
    fn index_mut(&mut self, id: Key) -> &mut Item {
        self.items[id.position()].as_mut().expect("what is removed leaves no id behind")
    }
}
