//! Interned names, and how to write one so that it reads back as itself.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Distinct names, numbered from 0 in order of first appearance.
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    spans: Vec<(u32, u32)>,
    table: HashTable<(Key, u32)>,
    hasher: DefaultHashBuilder,
}

/// A short name with its length last, or the hash of a long one. Most lookups thus read no text,
/// which in a large graph would cost two more cache misses each.
type Key = [u8; 12];
const LONG: u8 = 12;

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
        let key = self.key(name);
        let same = |&(k, n): &(Key, u32)| k == key && (key[11] < LONG || self.name(n) == name);
        self.table.find(self.hasher.hash_one(key), same).map(|&(_, number)| number)
    }

    fn key(&self, name: &str) -> Key {
        let mut key = [name.len().min(LONG.into()) as u8; 12];
        match key[11] {
            LONG => key[..8].copy_from_slice(&self.hasher.hash_one(name).to_le_bytes()),
            _ => key[..name.len()].copy_from_slice(name.as_bytes()),
        }
        key
    }

    /// The number of this name, which is added if it is new. All names must total under 4 GiB.
    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let (number, key) = (self.count(), self.key(name));
            let start = self.text.len() as u32;
            self.text.push_str(name);
            self.spans.push((start, self.text.len() as u32));
            let hash = |entry: &(Key, u32)| self.hasher.hash_one(entry.0);
            self.table.insert_unique(hash(&(key, number)), (key, number), hash);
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
