//! The grounder module.
