//! Running estimates, intervals, warm-up and stopping rules, for fuzzyq.
