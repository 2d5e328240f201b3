//! Crisp queues, their measures and their formulas, for fuzzyq.
