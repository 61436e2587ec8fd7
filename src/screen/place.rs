//! Where a setting's value is kept. Each kind of place lends its value out behind one trait object, so that the code
//! which reads and changes settings is compiled once.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::collections::BTreeMap;

/// A value of any type that the project stores.
pub(super) trait Stored {
    fn get(&self) -> Value;
    /// Fails, and changes nothing, if the value does not suit the type.
    fn put(&mut self, value: Value) -> serde_json::Result<()>;
}

impl<T: Serialize + DeserializeOwned> Stored for T {
    fn get(&self) -> Value {
        crate::project::json(self)
    }

    fn put(&mut self, value: Value) -> serde_json::Result<()> {
        *self = serde_json::from_value(value)?;
        Ok(())
    }
}

pub(super) type Visitor<'a> = &'a mut dyn FnMut(&mut dyn Stored);

/// A place that holds a `T`.
pub(super) trait Place<T> {
    fn visit(self, visitor: Visitor);
}

impl<T: Stored> Place<T> for &mut T {
    fn visit(self, visitor: Visitor) {
        visitor(self);
    }
}

/// One key of a map. `None` is its absence.
pub(super) struct MapEntry<'a, T>(pub &'a mut BTreeMap<String, T>, pub &'a str);

impl<T: Serialize + DeserializeOwned> Place<Option<T>> for MapEntry<'_, T> {
    fn visit(self, visitor: Visitor) {
        let Self(map, key) = self;
        let mut value = map.remove(key);
        visitor(&mut value);
        if let Some(value) = value {
            map.insert(key.into(), value);
        }
    }
}

/// One key of a map of texts, which holds a whole number.
pub(super) struct WholeNumberEntry<'a>(pub &'a mut BTreeMap<String, String>, pub &'a str);

impl Place<Option<u64>> for WholeNumberEntry<'_> {
    fn visit(self, visitor: Visitor) {
        let Self(map, key) = self;
        let mut number = map.remove(key).and_then(|text| text.parse::<u64>().ok());
        visitor(&mut number);
        if let Some(number) = number {
            map.insert(key.into(), number.to_string());
        }
    }
}

/// A field that always has a value, and the default that `None` gives it.
pub(super) struct OrDefault<'a, T>(pub &'a mut T, pub T);

impl<T: Clone + Serialize + DeserializeOwned> Place<Option<T>> for OrDefault<'_, T> {
    fn visit(self, visitor: Visitor) {
        let Self(field, default) = self;
        let mut value = Some(field.clone());
        visitor(&mut value);
        *field = value.unwrap_or(default);
    }
}

/// Whether a list holds one item.
pub(super) struct Membership<'a>(pub &'a mut Vec<u32>, pub u32);

impl Place<bool> for Membership<'_> {
    fn visit(self, visitor: Visitor) {
        let Self(list, item) = self;
        let mut is_member = list.contains(&item);
        visitor(&mut is_member);
        if !is_member {
            list.retain(|&other| other != item);
        } else if !list.contains(&item) {
            list.push(item);
        }
    }
}
