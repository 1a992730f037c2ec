//! The work that is measured, and the targets.

use anyhow::Result;
use bireach_solver::generate::{LinearShape, RandomSystem, Semigroup, SubgroupShape};

use crate::graphs::{self, Shape};
use crate::measure::Cost;
use crate::peers::{self, FLINT, GAP, GAP_WITNESS, PARI, SINGULAR};
use crate::session::{Input, Session, path_text};
use crate::table::Target;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Row {
    /// Alias and dependence graphs, all pairs, against a plain union-find
    Alias,
    /// Interleaved graphs with --parens nat, against --parens ignore
    Interleaved,
    /// One stack, 2·10^6 edges against 2·10^5
    Scaling,
    /// One stack, and one stack with integer counters, 10^7 edges against 10^6
    Large,
    /// Mayr and Meyer's presentations, against Singular
    MayrMeyer,
    /// Dense integer systems, against FLINT and PARI
    Dense,
    /// Sparse integer systems, against FLINT and PARI
    Sparse,
    /// Subgroup membership in a free group, against GAP
    FreeGroup,
}

impl Row {
    pub fn run(self, session: &mut Session) -> Result<()> {
        match self {
            Row::Alias => alias(session),
            Row::Interleaved => interleaved(session),
            Row::Scaling => {
                let edges = session.size(2_000, 200_000);
                dyck_scaling(session, edges).and_then(|()| valence_scaling(session, edges, 0))
            }
            Row::Large => {
                let edges = session.size(10_000, 1_000_000);
                dyck_scaling(session, edges).and_then(|()| valence_scaling(session, edges, 2))
            }
            Row::MayrMeyer => mayr_meyer(session),
            Row::Dense => dense(session),
            Row::Sparse => sparse(session),
            Row::FreeGroup => free_group(session),
        }
    }
}

/// The files of the data folders if there are any, and otherwise generated graphs.
fn dyck_graphs(session: &Session, shapes: &[Shape]) -> Result<Vec<Input>> {
    let input = |name, path| Input { name, path, options: &[], expected: None };
    let mut inputs = Vec::new();
    for folder in &session.arguments.data {
        for path in graphs::find(folder, shapes[0].is_interleaved())? {
            let name = path.strip_prefix(folder.parent().unwrap_or(folder))?;
            inputs.push(input(path_text(name)?.replace('|', "\\|"), path_text(&path)?));
        }
    }
    if inputs.is_empty() {
        for shape in shapes {
            let name = format!("Generated {} graph", shape.name);
            let path = session.write(&name, "dot", &shape.draw(session.size(10, 1)))?;
            inputs.push(input(name, path));
        }
    }
    Ok(inputs)
}

fn alias(session: &Session) -> Result<()> {
    for input in dyck_graphs(session, &[graphs::ALIAS, graphs::DEPENDENCE])? {
        let ours = session.pipe(&input)?;
        let peer = ("union-find", session.union_find(&input, &ours)?);
        let (solver, _) = session.stages(&input)?;
        session.compare(&input.name, ours.cost, peer, Target::time(4.0).and_memory(3.0));
        session.compare(&format!("{}: solver", input.name), solver, peer, Target::time(2.0));
    }
    Ok(())
}

fn interleaved(session: &Session) -> Result<()> {
    for mut input in dyck_graphs(session, &[graphs::INTERLEAVED])? {
        input.options = &["--parens", "ignore"];
        let ignored = ("`--parens ignore`", session.pipe(&input)?.cost);
        input.options = &["--parens", "nat"];
        let work = format!("{}, `--parens nat`", input.name);
        session.compare(&work, session.pipe(&input)?.cost, ignored, Target::time(3.0));
    }
    Ok(())
}

const STACK_SYMBOLS: usize = 16;

/// A random Dyck graph, and one with ten times the edges. The union-find shows how much of the
/// growth is the machine's.
fn dyck_scaling(session: &Session, edges: usize) -> Result<()> {
    let name = |edges: usize| format!("One stack, Dyck graph, {edges} edges");
    let costs = |edges: usize| {
        let path = session.write(&name(edges), "dot", &graphs::uniform(edges, STACK_SYMBOLS))?;
        let input = Input { name: name(edges), path, options: &[], expected: None };
        let (solving, checking) = session.stages(&input)?;
        anyhow::Ok([solving, checking.cost, session.union_find(&input, &checking)?])
    };
    compare_growth(session, &name(10 * edges), &costs(edges)?, &costs(10 * edges)?);
    Ok(())
}

/// A random pushdown system, and one with ten times the transitions.
fn valence_scaling(session: &Session, edges: usize, counters: usize) -> Result<()> {
    let storage =
        if counters == 0 { String::new() } else { format!(" and {counters} ℤ-counters") };
    let name = |edges: usize| format!("One stack{storage}, `.valence`, {edges} edges");
    let costs = |transitions: usize| {
        let states = transitions / 2;
        let system =
            RandomSystem { states, transitions, syllables: 1, exponent: 3, all: true, seed: 1 };
        let mut input =
            session.generated(name(transitions), &system.pushdown(STACK_SYMBOLS, counters))?;
        // The partition is not known in advance.
        input.expected = None;
        session.stages(&input).map(|(solving, checking)| [solving, checking.cost])
    };
    compare_growth(session, &name(10 * edges), &costs(edges)?, &costs(10 * edges)?);
    Ok(())
}

fn compare_growth(session: &Session, work: &str, small: &[Cost], large: &[Cost]) {
    let linear = Target::time(15.0).and_memory(15.0);
    let programs = [("solver", linear), ("checker", linear), ("union-find", Target::NONE)];
    for ((program, target), (&small, &large)) in programs.into_iter().zip(small.iter().zip(large)) {
        session.compare(
            &format!("{work}: {program}"),
            large,
            ("a tenth of the size", small),
            target,
        );
    }
}

fn mayr_meyer(session: &mut Session) -> Result<()> {
    let levels =
        session.size(vec![(1, Target::NONE)], vec![(2, Target::time(0.1)), (3, Target::NONE)]);
    for (level, target) in levels {
        let semigroup = Semigroup::mayr_meyer(level);
        let input = session.generated(format!("Mayr–Meyer level {level}"), &semigroup.valence())?;
        let ours = session.pipe(&input)?;
        session.race(
            &[(&input.name, &ours)],
            &SINGULAR,
            &peers::singular_data(&semigroup),
            target,
        )?;
    }
    Ok(())
}

fn dense(session: &mut Session) -> Result<()> {
    for rows in session.size(vec![30], vec![100, 200, 400]) {
        let (columns, per_column) = (rows + 20, None);
        let shape =
            LinearShape { rows, columns, per_column, magnitude: 100, feasible: true, seed: 1 };
        linear(session, "Dense", shape, [Target::time(1.0), Target::time(0.1)])?;
    }
    Ok(())
}

fn sparse(session: &mut Session) -> Result<()> {
    let (rows, columns, per_column) = (session.size(80, 2000), session.size(100, 2500), Some(4));
    for magnitude in [3, 100] {
        let shape = LinearShape { rows, columns, per_column, magnitude, feasible: true, seed: 1 };
        linear(session, "Sparse", shape, [Target::time(0.2), Target::NONE])?;
    }
    Ok(())
}

/// A feasible and an infeasible system with one matrix.
fn linear(
    session: &mut Session,
    kind: &str,
    shape: LinearShape,
    [flint, pari]: [Target; 2],
) -> Result<()> {
    let LinearShape { rows, columns, magnitude, .. } = shape;
    let mut cases = Vec::new();
    for (feasible, answer) in [(true, "feasible"), (false, "infeasible")] {
        let system = LinearShape { feasible, ..shape }.draw();
        let name = format!("{kind} {rows}×{columns}, entries to {magnitude}, {answer}");
        let input = session.generated(name, &system.valence())?;
        cases.push((session.pipe(&input)?, input.name, system));
    }
    let runs: Vec<_> = cases.iter().map(|(run, name, _)| (name.as_str(), run)).collect();
    let systems: Vec<_> = cases.iter().map(|case| &case.2).collect();
    // One Hermite form serves both.
    session.race(&runs, &FLINT, &peers::linear_data(&systems), flint)?;
    for (run, system) in runs.into_iter().zip(systems) {
        session.race(&[run], &PARI, &peers::linear_data(&[system]), pari)?;
    }
    Ok(())
}

fn free_group(session: &mut Session) -> Result<()> {
    let size = session.size(50, 1000);
    for (folding, family) in [(false, "independent"), (true, "folding")] {
        for (member, answer) in [(true, "member"), (false, "no member")] {
            let shape =
                SubgroupShape { rank: 4, generators: size, length: size, folding, member, seed: 1 };
            let problem = shape.draw();
            let name = format!("Free group, {size} {family} words of length {size}, {answer}");
            let input = session.generated(name, &problem.valence())?;
            let ours = [(input.name.as_str(), &session.pipe(&input)?)];
            session.race(&ours, &GAP, &peers::gap_data(&problem, false), Target::time(1.0))?;
            if member {
                let data = peers::gap_data(&problem, true);
                session.race(&ours, &GAP_WITNESS, &data, Target::time(0.2))?;
            }
        }
    }
    Ok(())
}
