//! Discrete-event and vectorised simulation of queues, for fuzzyq.
