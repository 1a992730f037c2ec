//! Interned names, and how to write one so that it reads back as itself.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Distinct names, numbered from 0 in order of first appearance.
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    spans: Vec<(u32, u32)>,
    /// Each name's key, above its number in the low 32 bits.
    table: HashTable<u128>,
    hasher: DefaultHashBuilder,
}

/// A name of up to this many bytes is its own key, so that looking it up reads no text. In a large
/// graph that would cost two more cache misses.
const SHORT: usize = 11;

impl Names {
    /// How many names there are.
    pub fn count(&self) -> u32 {
        self.spans.len() as u32
    }

    /// The name with this number. Panics if there is none.
    pub fn name(&self, number: u32) -> &str {
        let (start, end) = self.spans[number as usize];
        &self.text[start as usize..end as usize]
    }

    /// The number of this name.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.find_by(self.key(name), name)
    }

    /// The bytes of a short name after a leading 1, or the hash of a long one after a higher 1.
    fn key(&self, name: &str) -> u128 {
        match name.len() <= SHORT {
            true => name.bytes().fold(1, |key, byte| key << 8 | u128::from(byte)),
            false => 1 << 95 | u128::from(self.hasher.hash_one(name)),
        }
    }

    fn find_by(&self, key: u128, name: &str) -> Option<u32> {
        let short = name.len() <= SHORT;
        let same = |&entry: &u128| entry >> 32 == key && (short || self.name(entry as u32) == name);
        self.table.find(self.hasher.hash_one(key), same).map(|&entry| entry as u32)
    }

    /// The number of this name, which is added if it is new. All names must total under 4 GiB.
    pub fn intern(&mut self, name: &str) -> u32 {
        let key = self.key(name);
        self.find_by(key, name).unwrap_or_else(|| {
            let (number, start) = (self.count(), self.text.len() as u32);
            self.text.push_str(name);
            self.spans.push((start, self.text.len() as u32));
            let entry = key << 32 | u128::from(number);
            let hash = |entry: &u128| self.hasher.hash_one(entry >> 32);
            self.table.insert_unique(hash(&entry), entry, hash);
            number
        })
    }
}

/// Every Unicode space separates, so that a pasted no-break space cannot make a new state.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

pub(crate) fn ends_bare_name(character: char) -> bool {
    matches!(character, '#' | ':' | '^' | ',' | '+' | '(' | ')' | '[' | ']' | '"')
        || is_blank(character)
}

/// A name as the `.valence` format writes it: bare if it can be, else in double quotes.
pub fn quoted(name: &str) -> Cow<'_, str> {
    if name.is_empty() || name.contains(ends_bare_name) || name.contains("->") {
        return format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into();
    }
    name.into()
}

/// Text with every character that could move a cursor, break a line or reorder one spelled out.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let invisible = matches!(c, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{feff}')
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
        if c.is_control() || invisible { shown.extend(c.escape_unicode()) } else { shown.push(c) }
    }
    shown
}
