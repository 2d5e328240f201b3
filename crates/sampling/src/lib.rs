//! Monte Carlo expected values of functions of fuzzy numbers, for fuzzyq.
