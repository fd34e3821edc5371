//! The few functions of `clingo.h` that are called for each atom, where Python would take longer than grounding.

use std::ffi::c_void;
use std::mem::transmute;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

/// clingo never frees a symbol, so its number stays valid.
pub type Symbol = u64;

type Cursor = u64;
type Query<T> = unsafe extern "C" fn(*const c_void, Cursor, *mut T) -> bool;

#[pyclass(frozen)]
#[derive(Clone, Copy)]
pub struct Library {
    text_size: unsafe extern "C" fn(Symbol, *mut usize) -> bool,
    text: unsafe extern "C" fn(Symbol, *mut u8, usize) -> bool,
    begin: unsafe extern "C" fn(*const c_void, *const u64, *mut Cursor) -> bool,
    next: Query<Cursor>,
    is_valid: Query<bool>,
    symbol: Query<Symbol>,
    literal: Query<i32>,
}

#[pymethods]
impl Library {
    /// `address_of` looks a function up in the library that the clingo package has loaded.
    #[new]
    #[allow(clippy::missing_transmute_annotations)]
    fn new(address_of: &Bound<'_, PyAny>) -> PyResult<Self> {
        let find = |name: &str| address_of.call1((name,))?.extract::<usize>();
        // SAFETY: the fields have the types that `clingo.h` declares for these names.
        unsafe {
            Ok(Self {
                text_size: transmute(find("clingo_symbol_to_string_size")?),
                text: transmute(find("clingo_symbol_to_string")?),
                begin: transmute(find("clingo_symbolic_atoms_begin")?),
                next: transmute(find("clingo_symbolic_atoms_next")?),
                is_valid: transmute(find("clingo_symbolic_atoms_is_valid")?),
                symbol: transmute(find("clingo_symbolic_atoms_symbol")?),
                literal: transmute(find("clingo_symbolic_atoms_literal")?),
            })
        }
    }
}

impl Library {
    /// Fails only for want of memory.
    pub fn text(&self, symbol: Symbol) -> Option<String> {
        let mut size = 0;
        // SAFETY: the symbol is clingo's, and the buffer has the size that clingo asks for.
        unsafe { (self.text_size)(symbol, &mut size) }.then_some(())?;
        let mut bytes = vec![0; size];
        unsafe { (self.text)(symbol, bytes.as_mut_ptr(), size) }.then_some(())?;
        Some(String::from_utf8_lossy(bytes.strip_suffix(&[0])?).into_owned())
    }

    /// The atoms of one predicate that occur in the ground program, with their numbers. `domain` is the address of the
    /// symbolic atoms of a living control, which is not grounding.
    pub fn atoms(&self, domain: usize, signature: u64) -> PyResult<Vec<(Symbol, i32)>> {
        let (domain, mut atoms) = (domain as *const c_void, Vec::new());
        let (mut cursor, mut is_valid, mut symbol, mut literal) = (0, false, 0, 0);
        // SAFETY: a cursor is read and advanced only while it is valid.
        unsafe {
            let mut works = (self.begin)(domain, &signature, &mut cursor);
            while works && (self.is_valid)(domain, cursor, &mut is_valid) {
                if !is_valid {
                    return Ok(atoms);
                }
                works = (self.symbol)(domain, cursor, &mut symbol)
                    && (self.literal)(domain, cursor, &mut literal)
                    && (self.next)(domain, cursor, &mut cursor);
                atoms.extend((literal > 0).then_some((symbol, literal)));
            }
        }
        Err(PyMemoryError::new_err("clingo cannot list its atoms"))
    }
}
