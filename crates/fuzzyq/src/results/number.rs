//! Numbers as results hold them: to twelve digits, and with infinity spelt `"inf"`.

use fuzzyq_text::{round_decimals, round_significant};
use serde::{Deserialize, Deserializer, Serializer, de};

/// A value to twelve significant digits. Those beyond hold only rounding error, which can differ
/// between one system's mathematics library and another's.
pub(crate) fn rounded(value: f64) -> f64 {
    if !value.is_normal() {
        return value + 0.0;
    }
    match 11 - value.abs().log10().floor() as i32 {
        // These powers of ten are exact, so this is the quick way to the same result.
        decimals @ 0..=22 => round_decimals(value, decimals as u8),
        _ => round_significant(value, 12),
    }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Written {
    Number(f64),
    Word(String),
}

pub(super) fn serialize<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.is_finite() {
        serializer.serialize_f64(*value)
    } else {
        serializer.collect_str(value)
    }
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    match Written::deserialize(deserializer)? {
        Written::Number(value) => Ok(value),
        Written::Word(word) if word == "inf" => Ok(f64::INFINITY),
        Written::Word(word) if word == "-inf" => Ok(f64::NEG_INFINITY),
        Written::Word(word) => Err(de::Error::custom(format!("`{word}` is not a number"))),
    }
}

pub(super) mod optional {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Number(#[serde(with = "super")] f64);

    pub(crate) fn serialize<S: Serializer>(
        value: &Option<f64>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.map(Number).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<f64>, D::Error> {
        Ok(Option::<Number>::deserialize(deserializer)?.map(|number| number.0))
    }
}
