//! Saved runs and runs under serde.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::format::{Further, SavedRun, VERSION};
use crate::api::error::check_usable;
use crate::api::problem::Declared;
use crate::api::run::Run;

const FIELDS: &[&str] = &[
    "version",
    "task",
    "semantics",
    "variables",
    "coefficients",
    "started",
    "states",
    "checksum",
    "further",
    "newcomers",
];

#[derive(Serialize, Deserialize)]
#[serde(remote = "SavedRun", rename = "SavedRun")]
struct Fields {
    #[serde(default)]
    version: u32,
    #[serde(default)]
    task: String,
    #[serde(default)]
    semantics: String,
    #[serde(default)]
    variables: Vec<String>,
    #[serde(default)]
    coefficients: Vec<(usize, Vec<String>)>,
    #[serde(default)]
    started: usize,
    #[serde(default)]
    states: Vec<Vec<(usize, String)>>,
    #[serde(default)]
    checksum: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    further: Option<Further>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    newcomers: Option<Vec<(String, usize)>>,
}

impl Serialize for SavedRun {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Fields::serialize(self, serializer)
    }
}

/// A binary format may not be able to tell that a field is missing, so the version says.
struct ByVersion;

impl<'de> Visitor<'de> for ByVersion {
    type Value = SavedRun;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved run")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut fields: S) -> Result<SavedRun, S::Error> {
        let version = fields.next_element()?.unwrap_or_default();
        Ok(SavedRun {
            version,
            task: fields.next_element()?.unwrap_or_default(),
            semantics: fields.next_element()?.unwrap_or_default(),
            variables: fields.next_element()?.unwrap_or_default(),
            coefficients: fields.next_element()?.unwrap_or_default(),
            started: fields.next_element()?.unwrap_or_default(),
            states: fields.next_element()?.unwrap_or_default(),
            checksum: fields.next_element()?.unwrap_or_default(),
            further: if (2..=VERSION).contains(&version) {
                fields.next_element()?.flatten()
            } else {
                None
            },
            newcomers: if (3..=VERSION).contains(&version) {
                fields.next_element()?.flatten()
            } else {
                None
            },
        })
    }

    fn visit_map<M: MapAccess<'de>>(self, fields: M) -> Result<SavedRun, M::Error> {
        Fields::deserialize(MapAccessDeserializer::new(fields))
    }
}

impl<'de> Deserialize<'de> for SavedRun {
    fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
        deserializer.deserialize_struct("SavedRun", FIELDS, ByVersion)
    }
}

impl<D> Serialize for Run<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        check_usable(&self.untyped.world).map_err(serde::ser::Error::custom)?;
        Serialize::serialize(&SavedRun::of(&self.untyped), serializer)
    }
}

impl<'de, D: Declared> Deserialize<'de> for Run<D> {
    fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
        D::problem().restore(&Deserialize::deserialize(deserializer)?).map_err(S::Error::custom)
    }
}
