//! Integers of any size: a machine word when it fits, `num-bigint` when it does not.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::Text;

/// An exact integer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integer(Width);

/// `Big` never holds a value that fits `Small`, so the derived equality is equality of values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Width {
    Small(i64),
    Big(Box<BigInt>),
}

impl Integer {
    /// 0.
    pub const ZERO: Integer = Integer(Width::Small(0));
    /// 1.
    pub const ONE: Integer = Integer(Width::Small(1));

    /// The value, if it fits a machine word.
    pub fn small(&self) -> Option<i64> {
        if let Width::Small(value) = self.0 { Some(value) } else { None }
    }

    /// The value as a `BigInt`.
    pub fn big(&self) -> BigInt {
        match &self.0 {
            Width::Small(value) => BigInt::from(*value),
            Width::Big(value) => (**value).clone(),
        }
    }

    /// How many 64-bit words the magnitude takes; at least 1.
    pub fn limbs(&self) -> u64 {
        if let Width::Big(value) = &self.0 { value.bits().div_ceil(64) } else { 1 }
    }

    /// The quotient by a positive divisor, rounded down: −1 by 2 is −1.
    pub fn div_floor(&self, divisor: &Integer) -> Integer {
        self.combine(divisor, i64::checked_div_euclid, num_integer::div_floor)
    }

    fn combine(
        &self,
        other: &Integer,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: impl Fn(BigInt, BigInt) -> BigInt,
    ) -> Integer {
        let result = self.small().zip(other.small()).and_then(|(a, b)| small(a, b));
        result.map_or_else(|| big(self.big(), other.big()).into(), Integer::from)
    }
}

impl From<i64> for Integer {
    fn from(value: i64) -> Self {
        Integer(Width::Small(value))
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        Integer(i64::try_from(&value).map_or_else(|_| Width::Big(Box::new(value)), Width::Small))
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $checked:ident) => {
        impl $operator for &Integer {
            type Output = Integer;
            fn $method(self, other: &Integer) -> Integer {
                self.combine(other, i64::$checked, BigInt::$method)
            }
        }
    };
}
operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Width::Small(a), Width::Small(b)) => a.cmp(b),
            (Width::Big(a), Width::Big(b)) => a.cmp(b),
            (Width::Big(a), Width::Small(_)) => a.sign().cmp(&Sign::NoSign),
            (Width::Small(_), Width::Big(b)) => Sign::NoSign.cmp(&b.sign()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.big().fmt(out)
    }
}

/// The stored form. Large values are hexadecimal, because reading decimal takes quadratic time.
#[derive(Serialize, Deserialize)]
enum Stored {
    Small(i64),
    Hex(Text),
}

/// JSON shows the same two forms without a tag.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Stored", untagged, expecting = "expected a 64-bit integer, or \"0x…\"")]
enum Untagged {
    Small(i64),
    Hex(Text),
}

impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let stored = match &self.0 {
            Width::Small(value) => Stored::Small(*value),
            Width::Big(value) => Stored::Hex(Text(format!("{:#x}", **value))),
        };
        match out.is_human_readable() {
            true => Untagged::serialize(&stored, out),
            false => stored.serialize(out),
        }
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let stored = match input.is_human_readable() {
            true => Untagged::deserialize(input)?,
            false => Stored::deserialize(input)?,
        };
        let text = match stored {
            Stored::Small(value) => return Ok(value.into()),
            Stored::Hex(Text(text)) => text,
        };
        let value = BigInt::parse_bytes(text.replacen("0x", "", 1).as_bytes(), 16);
        let value = value.filter(|value| format!("{value:#x}") == text).map(Integer::from);
        value.ok_or_else(|| Error::custom("an integer in quotes must look like 0x1f or -0x1f"))
    }
}
