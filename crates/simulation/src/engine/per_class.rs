//! One value for each class of customer.

use std::ops::{Index, IndexMut};

pub(super) struct PerClass<T>(Box<[T]>);

impl<T> FromIterator<T> for PerClass<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl<T> PerClass<T> {
    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl<T> Index<u16> for PerClass<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, class: u16) -> &T {
        &self.0[usize::from(class)]
    }
}

impl<T> IndexMut<u16> for PerClass<T> {
    #[inline(always)]
    fn index_mut(&mut self, class: u16) -> &mut T {
        &mut self.0[usize::from(class)]
    }
}
