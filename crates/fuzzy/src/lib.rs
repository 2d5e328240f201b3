//! Fuzzy numbers and the extension principle, for fuzzyq.
