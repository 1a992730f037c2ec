//! The `storage` and `commute` lines. Nesting lives on the heap, so depth cannot overflow the stack.

use std::ops::Range;

use super::{Cursor, ReadError};
use crate::storage::Declared;
use crate::{Storage, Vertex};

type Sum = Vec<Range<Vertex>>;

pub(super) fn read_storage(cursor: &mut Cursor, storage: &mut Storage) -> Result<(), ReadError> {
    let mut finished: Vec<Sum> = Vec::new();
    // For each open `stack(`: its first vertex, and the operands before it in the sum around it.
    let mut open: Vec<(Vertex, Sum)> = Vec::new();
    let mut sum = Sum::new();
    loop {
        let (start, mut first) = (*cursor, storage.names.count());
        let keyword = cursor.bare().to_ascii_lowercase();
        cursor.multiline = true;
        let is_symbol = !cursor.eat("(");
        match keyword.as_str() {
            _ if is_symbol && !open.is_empty() && sum.is_empty() => {
                *cursor = start;
                declare(cursor, storage, false)?;
            }
            "stack" if !is_symbol && open.len() >= cursor.limits.nesting => {
                return Err(start.error("the nesting exceeds the limit --max-nesting"));
            }
            "stack" if !is_symbol => {
                open.push((first, std::mem::take(&mut sum)));
                continue;
            }
            "nat" | "int" | "free" if !is_symbol => {
                declare(cursor, storage, keyword != "nat")?;
                while cursor.eat(",") {
                    declare(cursor, storage, keyword != "nat")?;
                }
                close(cursor, open.len())?;
                if keyword != "free" {
                    finished.push((first..storage.names.count()).map(|v| v..v + 1).collect());
                }
            }
            _ => return Err(start.expected("nat(…), int(…), stack(…) or free(…)")),
        }
        // An operand has ended, and with it perhaps some of the stacks around it.
        let mut may_add = !is_symbol;
        loop {
            sum.push(first..storage.names.count());
            if may_add && cursor.eat("+") {
                break;
            }
            finished.push(std::mem::take(&mut sum));
            if !open.is_empty() && cursor.eat(",") {
                break;
            }
            let Some(outer) = open.pop() else {
                storage.add_sums(finished);
                return Ok(());
            };
            close(cursor, open.len())?;
            ((first, sum), may_add) = (outer, true);
        }
    }
}

fn close(cursor: &mut Cursor, still_open: usize) -> Result<(), ReadError> {
    cursor.multiline = still_open > 0;
    if cursor.eat(")") { Ok(()) } else { Err(cursor.expected("`,` or `)`")) }
}

fn declare(cursor: &mut Cursor, storage: &mut Storage, looped: bool) -> Result<(), ReadError> {
    let start = *cursor;
    let name = cursor.name("the name of a vertex")?;
    if (storage.names.intern(&name) as usize) < storage.vertices.len() {
        return Err(start.error(format!("the vertex `{name}` is declared twice")));
    }
    storage.vertices.push(Declared { looped, ..Declared::default() });
    Ok(())
}

pub(super) fn read_commute(cursor: &mut Cursor, storage: &mut Storage) -> Result<(), ReadError> {
    let (join, mut parts) = (storage.joins.len(), Sum::new());
    while parts.len() < 2 || !cursor.at_line_end() {
        let start = *cursor;
        let vertex = cursor.known(&storage.names, "a vertex")?;
        if storage.commutes(vertex).last() == Some(&join) {
            let name = storage.names.name(vertex);
            return Err(start.error(format!("the vertex `{name}` is named twice in one `commute`")));
        }
        storage.vertices[vertex as usize].commutes.push(join);
        parts.push(vertex..vertex + 1);
    }
    storage.joins.push(parts);
    Ok(())
}
