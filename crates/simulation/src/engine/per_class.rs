//! One value for each class of customer.

use std::ops::{Index, IndexMut};

use fuzzyq_queue::MOST_CLASSES;

/// An array spares the hot path a pointer and a bounds check. Past the last class it holds defaults.
#[derive(Clone, Default)]
pub(super) struct PerClass<T>([T; MOST_CLASSES]);

impl<T> PerClass<T> {
    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}

impl<T> Index<u16> for PerClass<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, class: u16) -> &T {
        &self.0[usize::from(class) % MOST_CLASSES]
    }
}

impl<T> IndexMut<u16> for PerClass<T> {
    #[inline(always)]
    fn index_mut(&mut self, class: u16) -> &mut T {
        &mut self.0[usize::from(class) % MOST_CLASSES]
    }
}
