//! The augment module.
