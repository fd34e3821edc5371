//! The postp module.
