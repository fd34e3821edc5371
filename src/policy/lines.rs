//! Keeps each entry of a map or a list on one line of JSON, so that a diff shows whole entries.

use std::collections::BTreeMap;

use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::value::to_raw_value;

pub(super) fn line_for_each_entry<S: Serializer>(
    map: &BTreeMap<impl Serialize, impl Serialize>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut entries = serializer.serialize_map(Some(map.len()))?;
    for (key, value) in map {
        entries.serialize_entry(key, &to_raw_value(value).map_err(S::Error::custom)?)?;
    }
    entries.end()
}

pub(super) fn line_for_each_item<S: Serializer>(
    list: &[impl Serialize],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut items = serializer.serialize_seq(Some(list.len()))?;
    for item in list {
        items.serialize_element(&to_raw_value(item).map_err(S::Error::custom)?)?;
    }
    items.end()
}
