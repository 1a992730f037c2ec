//! Sparse integer vectors, and lattices in echelon form.

use bireach_certificates::{Basis, Counter, Integer, Vector};

use crate::limits::Meter;
use crate::rejection::Checked;

/// `sum + by · vector`.
pub(crate) fn add(
    mut sum: Vector,
    by: &Integer,
    vector: &Vector,
    meter: &Meter,
) -> Checked<Vector> {
    if vector.is_empty() {
        return Ok(sum);
    }
    scale(&mut sum, by, vector, meter)?;
    canonical(sum, meter)
}

/// Lists the entries of `by · vector` after others, for [`canonical`] to sum up.
pub(crate) fn scale(into: &mut Vector, by: &Integer, vector: &Vector, meter: &Meter) -> Checked {
    // No entry of the multiple is much longer than the factor and the vector's own entry together.
    meter.hold(8 * by.limbs() * vector.len() as u64)?;
    for (counter, entry) in vector {
        into.push((*counter, meter.times(by, entry)?));
    }
    Ok(())
}

/// The sum of entries in any order.
pub(crate) fn canonical(mut entries: Vector, meter: &Meter) -> Checked<Vector> {
    touch(&entries, meter)?;
    entries.sort_by_key(|(counter, _)| *counter);
    entries.dedup_by(|(counter, entry), (kept_counter, kept)| {
        if counter == kept_counter {
            *kept = &*kept + entry;
        }
        counter == kept_counter
    });
    entries.retain(|(_, entry)| *entry != Integer::ZERO);
    // The meter counts entries, so room that cancelled ones have left must not stay allocated.
    entries.shrink_to(4 + 2 * entries.len());
    Ok(entries)
}

pub(crate) fn subtract(from: Vector, vector: &Vector, meter: &Meter) -> Checked<Vector> {
    add(from, &Integer::from(-1), vector, meter)
}

pub(crate) fn touch(vector: &[(Counter, Integer)], meter: &Meter) -> Checked<u64> {
    meter.touch(vector.iter().map(|(_, entry)| entry))
}

/// The one vector of the coset whose entry at each pivot is at least 0 and below the pivot.
pub(crate) fn reduce(mut vector: Vector, basis: &[Vector], meter: &Meter) -> Checked<Vector> {
    let mut position = 0;
    while let Some((counter, entry)) = vector.get(position) {
        let counter = *counter;
        if let Ok(index) = basis.binary_search_by_key(&counter, |row| row[0].0) {
            let pivot = &basis[index][0].1;
            meter.afford(entry, pivot)?;
            let quotient = entry.div_floor(pivot);
            if quotient != Integer::ZERO {
                vector = add(vector, &-&quotient, &basis[index], meter)?;
            }
        }
        position = vector.partition_point(|(other, _)| *other <= counter);
    }
    Ok(vector)
}

/// An echelon basis of the lattice that the vectors generate, by Euclid's algorithm on pivots.
pub(crate) fn span(generators: impl Iterator<Item = Vector>, meter: &Meter) -> Checked<Basis> {
    let (mut basis, mut held) = (Basis::new(), 0);
    for mut vector in generators {
        touch(&vector, meter)?;
        while let Some((counter, entry)) = vector.first() {
            match basis.binary_search_by_key(counter, |row| row[0].0) {
                Err(index) => {
                    let sign = Integer::from(if *entry < Integer::ZERO { -1 } else { 1 });
                    meter.spend((basis.len() - index) as u64)?;
                    held += touch(&vector, meter)?;
                    basis.insert(index, add(Vector::new(), &sign, &vector, meter)?);
                    vector.clear();
                }
                // A remainder is smaller than the pivot, and takes its place.
                Ok(index) if *entry > Integer::ZERO && *entry < basis[index][0].1 => {
                    held = held + touch(&vector, meter)? - touch(&basis[index], meter)?;
                    std::mem::swap(&mut basis[index], &mut vector);
                }
                Ok(_) => vector = reduce(vector, &basis, meter)?,
            }
            meter.hold(held)?;
        }
    }
    Ok(basis)
}
