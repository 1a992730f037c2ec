//! Membership in a finitely generated subgroup of a free group or a graph group.
//!
//! The storage is the group, and each generator of the subgroup is a loop on one state. A word is
//! a member just if it can be reached as the content.

use bireach_certificates::{Integer, Names, quoted};

use super::group_word::{Word, WordReader, extend, inverse};
use super::membership::Membership;
use super::{SYNTAX, eat_heading};
use crate::read::scan::Scanner;
use crate::read::write::{self, Text};
use crate::read::{Format, Input, InputError, ReadOptions, Source};

const STATE: &str = "H";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Letters,
    Commute,
    Relations,
    Generators,
    Candidates,
}

const HEADINGS: [(Section, &[&str]); 5] = [
    (Section::Letters, &["group", "letters", "alphabet"]),
    (Section::Commute, &["commute"]),
    (Section::Relations, &["relations", "relation", "relators"]),
    (Section::Generators, &["subgroup", "generators", "generator", "gens"]),
    (Section::Candidates, &["member", "query", "word", "words", "candidate", "candidates", "test"]),
];

struct Parser<'a> {
    scanner: Scanner<'a>,
    reader: WordReader,
    section: Option<Section>,
    /// Letters that commute pairwise.
    cliques: Vec<Vec<u32>>,
    generators: Vec<(Option<&'a str>, Word)>,
    given_names: Names,
    candidates: Vec<Word>,
}

pub(in crate::read) fn read(source: &Source, options: &ReadOptions) -> Result<Input, InputError> {
    let mut parser = Parser {
        scanner: Scanner::new(source, &SYNTAX, options.limits),
        reader: WordReader::new(),
        section: None,
        cliques: Vec::new(),
        generators: Vec::new(),
        given_names: Names::default(),
        candidates: Vec::new(),
    };
    while !parser.scanner.at_end() {
        parser.item()?;
    }
    let letters = &parser.reader.alphabet.names;
    if letters.count() == 0 {
        return Err(source.error_in_file("found no generators, as in `subgroup a*b^-1, b^2`"));
    }
    let names = parser.generator_names();
    let spell =
        |word: &Word| write::word(letters, word.iter().map(|(letter, power)| (letter, power)));
    let mut text = Text::default();
    text.comment(
        "Membership in a subgroup, whose generators are the loops. The encoding is exact.",
    );
    text.storage(write::operand("free", write::all(letters)));
    for clique in &parser.cliques {
        let members: Vec<_> = clique.iter().map(|&letter| quoted(letters.name(letter))).collect();
        text.line(&format!("commute {}", members.join(" ")));
    }
    text.line(&format!("state {STATE}"));
    for (name, (_, word)) in write::all(&names).zip(&parser.generators) {
        text.transition(STATE, STATE, &spell(word), name);
    }
    parser.candidates.iter().for_each(|word| text.query([(STATE, ""), (STATE, &spell(word))]));
    let mut input = Input::new(Format::Subgroup, text.finish(source, options.limits)?);
    if parser.candidates.is_empty() {
        let advice = "add a line `member a*b^-1`, or ask --query 'H -> H [a b^-1]'";
        input.notes.push(format!("the file has no candidate word: {advice}"));
    }
    Ok(Input { terms: Some(Box::new(Membership { generators: names })), ..input })
}

impl<'a> Parser<'a> {
    /// Reads a separator, a heading, or one entry of the current section.
    fn item(&mut self) -> Result<(), InputError> {
        if self.scanner.eat_any(&["\n", ",", ";", ">", "⟩"]) || self.open_angle() {
            return Ok(());
        }
        let heading = if self.scanner.eat("|") {
            Some(Section::Relations)
        } else if self.scanner.eat("?") {
            Some(Section::Candidates)
        } else {
            eat_heading(&mut self.scanner, &HEADINGS)
        };
        if heading.is_some() {
            self.section = heading;
            return Ok(());
        }
        self.reader.gathers_letters = self.section != Some(Section::Candidates);
        match self.section {
            None => {
                return Err(self.scanner.expected("a line that starts with `group` or `subgroup`"));
            }
            Some(Section::Letters) => return self.reader.alphabet.declare(&mut self.scanner),
            Some(Section::Commute) if !self.scanner.at("[") => self.clique()?,
            Some(Section::Commute | Section::Relations) => self.relation()?,
            Some(Section::Generators) => self.generator()?,
            Some(Section::Candidates) => {
                self.candidates.push(self.reader.word(&mut self.scanner, 0)?);
                self.scanner.eat("?");
            }
        }
        let ends = [",", ";", ">", "⟩"].iter().any(|mark| self.scanner.at(mark));
        match ends || self.scanner.at_line_end() {
            true => Ok(()),
            false => Err(self.scanner.expected("a comma or the end of the line")),
        }
    }

    /// Steps over `<` or `H = <`. It starts the group if a `|` follows, and else the subgroup.
    fn open_angle(&mut self) -> bool {
        let mut ahead = self.scanner;
        eat_definition(&mut ahead);
        if !ahead.eat_any(&["<", "⟨"]) {
            return false;
        }
        let has_relations = ahead.rest().chars().find(|&c| "|>⟩<⟨".contains(c)) == Some('|');
        let expects_letters =
            self.section == Some(Section::Letters) && !self.reader.alphabet.is_declared;
        let is_group = has_relations || expects_letters;
        self.section = Some(if is_group { Section::Letters } else { Section::Generators });
        self.scanner = ahead;
        true
    }

    /// `commute a b c`. A comma could separate either letters or lists, so it must be unambiguous.
    fn clique(&mut self) -> Result<(), InputError> {
        let (start, mut clique, mut commas) = (self.scanner, Vec::new(), 0);
        while !self.scanner.at_line_end() && !self.scanner.at(";") {
            let (at, (letter, _)) = (self.scanner, self.reader.letter(&mut self.scanner)?);
            if clique.contains(&letter) {
                return Err(at.error("this letter is named twice in one `commute`"));
            }
            clique.push(letter);
            commas += usize::from(self.scanner.eat(","));
        }
        if clique.len() < 2 || commas > 0 && commas + 1 < clique.len() {
            return Err(start.error("`commute` takes one list of two or more letters; `;` ends it"));
        }
        self.cliques.push(clique);
        Ok(())
    }

    /// `[a, b]`, `a*b = b*a`, or any other way to say that two letters commute.
    fn relation(&mut self) -> Result<(), InputError> {
        let start = self.scanner;
        let mut relator = self.reader.word(&mut self.scanner, 0)?;
        if self.scanner.eat("=") {
            extend(&mut relator, &inverse(&self.reader.word(&mut self.scanner, 0)?));
        }
        let is_unit = |(_, exponent): &(u32, Integer)| matches!(exponent.small(), Some(1 | -1));
        match &relator[..] {
            [] => {}
            [a, b, ..]
                if relator.iter().all(is_unit) && relator[2..] == [(a.0, -&a.1), (b.0, -&b.1)] =>
            {
                self.cliques.push(vec![a.0, b.0]);
            }
            _ => {
                return Err(
                    start.error("in a graph group, every relation says that two letters commute")
                );
            }
        }
        Ok(())
    }

    fn generator(&mut self) -> Result<(), InputError> {
        let (start, count) = (self.scanner, self.given_names.count());
        let name = eat_definition(&mut self.scanner);
        if let Some(name) = name.filter(|name| self.given_names.intern(name) < count) {
            return Err(start.error(format!("two generators are named `{name}`")));
        }
        self.generators.push((name, self.reader.word(&mut self.scanner, 0)?));
        Ok(())
    }

    /// The generators' own names, and `h1`, `h2`, … for those that have none.
    fn generator_names(&self) -> Names {
        let (mut names, mut in_use) = (Names::default(), self.given_names.clone());
        write::all(&self.reader.alphabet.names).for_each(|letter| _ = in_use.intern(letter));
        for ((given, _), number) in self.generators.iter().zip(1..) {
            names.intern(
                &given.map_or_else(|| write::fresh(format!("h{number}"), &in_use), String::from),
            );
        }
        names
    }
}

/// Steps over `name =` or `name :=`.
fn eat_definition<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let (mut ahead, name) = (*scanner, scanner.peek_word());
    ahead.advance(name.len());
    let found = !name.is_empty() && ahead.eat_any(&["=", ":="]);
    found.then(|| *scanner = ahead).map(|()| name)
}
