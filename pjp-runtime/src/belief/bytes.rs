//! Values as bytes, for keys. The bytes hold the values themselves, so equal bytes are equal values.

use crate::task::NONE;

/// A memory that waits for the outer perspective's first value. It reads as none.
pub(crate) const PENDING: f64 = f64::INFINITY;

// Bytes below these tags are small whole numbers.
pub(crate) const SHORT: u8 = 252;
const FULL: u8 = 253;
pub(crate) const WAITING: u8 = 254;
pub(crate) const NOTHING: u8 = 255;

/// Appends `value`, most often as one byte.
#[inline]
pub(crate) fn put(key: &mut Vec<u8>, value: f64) {
    let byte = value as u8;
    if f64::from(byte) == value && byte < SHORT {
        key.push(byte);
    } else if value.is_nan() {
        key.push(NOTHING);
    } else {
        put_rare(key, value);
    }
}

/// As [`put`], for a length or a time.
#[inline]
pub(crate) fn put_count(key: &mut Vec<u8>, count: usize) {
    if count < SHORT.into() { key.push(count as u8) } else { put_rare(key, count as f64) }
}

fn put_rare(key: &mut Vec<u8>, value: f64) {
    let short = value as i16;
    if value == PENDING {
        key.push(WAITING);
    } else if f64::from(short) == value {
        key.push(SHORT);
        key.extend_from_slice(&short.to_le_bytes());
    } else {
        key.push(FULL);
        key.extend_from_slice(&value.to_le_bytes());
    }
}

/// A hash of `hash` and then `more`, for putting things in an order that does not depend on their names.
#[inline]
pub(crate) fn mix(hash: u64, more: u64) -> u64 {
    let product =
        u128::from(hash ^ 0x2545_f491_4f6c_dd1d) * u128::from(more ^ 0x9e37_79b9_7f4a_7c15);
    (product >> u64::BITS) as u64 ^ product as u64
}

/// Reads back what [`put`] wrote.
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl Reader<'_> {
    #[inline]
    pub fn value(&mut self) -> f64 {
        match self.take() {
            [NOTHING] => NONE,
            [WAITING] => PENDING,
            [SHORT] => i16::from_le_bytes(self.take()).into(),
            [FULL] => f64::from_le_bytes(self.take()),
            [byte] => byte.into(),
        }
    }

    #[inline]
    pub fn count(&mut self) -> usize {
        match self.0.split_first() {
            Some((&byte, rest)) if byte < SHORT => {
                self.0 = rest;
                byte.into()
            }
            _ => self.value() as usize,
        }
    }

    #[inline]
    fn take<const N: usize>(&mut self) -> [u8; N] {
        let (bytes, rest) = self.0.split_first_chunk().expect("a key is read as it was written");
        self.0 = rest;
        *bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_back_exactly() {
        let values = [0.0, 251.0, 252.0, 255.0, -1.0, 32_768.0, 0.1, -1e300, PENDING, NONE];
        let mut key = Vec::new();
        for value in values {
            put(&mut key, value);
        }
        let mut reader = Reader(&key);
        assert_eq!(values.map(|_| reader.value().to_bits()), values.map(f64::to_bits));
        assert!(reader.0.is_empty());
    }
}
