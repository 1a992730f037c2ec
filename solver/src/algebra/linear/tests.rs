use super::*;

/// Checks an answer against its definition, and says whether it is a solution.
fn verify(columns: &[Vector], b: &Vector, answer: &Solvability) -> bool {
    match answer {
        Solvability::Solution(x) => assert_eq!(&combination(columns, x), b),
        Solvability::Refuted { y, denominator } => {
            assert!(*denominator > Int::ONE);
            assert!(y.entries().iter().all(|(_, e)| !e.is_negative() && e < denominator));
            assert!(columns.iter().all(|column| denominator.divides(&y.dot(column))));
            assert!(!denominator.divides(&y.dot(b)));
        }
    }
    matches!(answer, Solvability::Solution(_))
}

fn combination(columns: &[Vector], x: &Vector) -> Vector {
    let mut sum = Vector::new();
    for (column, factor) in x.entries() {
        sum.add_multiple(factor, &columns[*column as usize]);
    }
    sum
}

#[test]
fn seven_is_refuted_by_one_half() {
    let (columns, b) = ([Vector::single(9, 2.into())], Vector::single(9, 7.into()));
    let expected = Solvability::Refuted { y: Vector::single(9, Int::ONE), denominator: 2.into() };
    assert_eq!(solve(&columns, &b, &Clock::unlimited()), Ok(expected));
}

proptest::proptest! {
    #[test]
    fn small_systems_are_answered_with_proof(
        entries in proptest::collection::vec(proptest::array::uniform3(-6i64..7), 1..6),
    ) {
        let vector = |entries: &[i64; 3]| [4, 70, 900].into_iter().zip(entries.map(Int::from)).collect();
        let vectors: Vec<Vector> = entries.iter().map(vector).collect();
        let (b, columns) = vectors.split_first().unwrap();
        verify(columns, b, &solve(columns, b, &Clock::unlimited()).unwrap());
    }
}
