//! The points of one chunk, evaluated and tallied.

use crate::envelope::Envelope;

/// Points are drawn in chunks of about this many, each from its own stream.
pub(crate) const CHUNK: u64 = 1 << 16;

pub(crate) struct Cloud<F> {
    function: F,
    values: Vec<f64>,
    envelopes: Vec<Envelope>,
}

impl<E, F: FnMut(&[f64], &mut [f64]) -> Result<(), E>> Cloud<F> {
    pub(crate) fn new(function: F, outputs: usize) -> Self {
        Self {
            function,
            values: vec![0.0; outputs],
            envelopes: vec![Envelope::default(); outputs],
        }
    }

    pub(crate) fn outputs(&self) -> usize {
        self.values.len()
    }

    /// Evaluates the function at a point of the given grade, and gives its outputs.
    #[inline]
    pub(crate) fn add(&mut self, point: &[f64], grade: f64) -> Result<&[f64], E> {
        (self.function)(point, &mut self.values)?;
        for (envelope, &value) in self.envelopes.iter_mut().zip(&self.values) {
            envelope.add(value, grade);
        }
        Ok(&self.values)
    }

    /// One pruned envelope for each output.
    pub(crate) fn into_envelopes(mut self) -> Vec<Envelope> {
        self.envelopes.iter_mut().for_each(Envelope::prune);
        self.envelopes
    }
}
