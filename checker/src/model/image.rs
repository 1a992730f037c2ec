//! Check 2: the images of the vertices make the storage act on the model.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use bireach_certificates::{Bag, Counter, Image, Vertex};

use super::shape::{self, FirstBags};
use super::{ValidModel, has_counters};
use crate::rejection::{Checked, Place, require};

/// What the images of a set of vertices use. Comparing two of these stands for comparing all
/// pairs of vertices, so that a large join costs no table of its edges.
#[derive(Default)]
struct Footprint {
    /// For each home, the counters of the images that have it.
    homes: BTreeMap<Bag, BTreeSet<Counter>>,
    /// The letters, as (stack, letter).
    letters: BTreeSet<(u32, u32)>,
}

impl ValidModel<'_> {
    pub(super) fn check_images(&self, first_bags: &FirstBags) -> Checked {
        let storage = &self.instance.storage;
        let each = self.model.images.len() == storage.names().count() as usize;
        require!(each, "image.count", "there is not one image for each vertex");
        let home = |vertex| self.home(vertex, first_bags).at("vertex", vertex);
        let homes = (0..storage.names().count()).map(home).collect::<Checked<Vec<Bag>>>()?;
        for join in storage.joins() {
            let mut earlier = Footprint::default();
            for part in join {
                let footprint = self.footprint(part.clone(), &homes)?;
                self.check_commute(&earlier, &footprint).at("the join at vertex", part.start)?;
                earlier.letters.extend(footprint.letters);
                for (home, counters) in footprint.homes {
                    earlier.homes.entry(home).or_default().extend(counters);
                }
            }
        }
        Ok(())
    }

    /// Whether a bag, which must exist, has all the counters and stacks of an image.
    pub(super) fn fits(&self, image: &Image, bag: Bag) -> Checked<bool> {
        Ok(has_counters(self.table_of(bag)?, &image.offset)
            && image.pushes.iter().all(|run| self.model.stacks[run.stack as usize].bag == bag))
    }

    /// The first bag that the image of a vertex fits in.
    fn home(&self, vertex: Vertex, first_bags: &FirstBags) -> Checked<Bag> {
        let image = &self.model.images[vertex as usize];
        shape::check_vector(&image.offset)?;
        shape::check_word(self.model, &image.pushes)?;
        let invertible = image.pushes.is_empty() || !self.instance.storage.is_looped(vertex);
        require!(invertible, "image.looped", "a looped vertex pushes on a stack");
        let powers = image.pushes.is_sorted_by(|a, b| a.stack < b.stack);
        require!(powers, "image.power", "an image has two letters on one stack");
        let home = match image.pushes.first() {
            Some(run) => self.model.stacks[run.stack as usize].bag,
            None => *image.offset.iter().filter_map(|e| first_bags.get(&e.0)).max().unwrap_or(&0),
        };
        let has_rules = image.pushes.is_empty() || self.rules_of(home).is_some();
        require!(has_rules && self.fits(image, home)?, "image.fit", "the image fits in no bag");
        Ok(home)
    }

    fn footprint(&self, vertices: Range<Vertex>, homes: &[Bag]) -> Checked<Footprint> {
        let mut footprint = Footprint::default();
        for vertex in vertices {
            let Image { offset, pushes } = &self.model.images[vertex as usize];
            self.meter.spend(8 * (1 + offset.len() + pushes.len()) as u64)?;
            let counters = footprint.homes.entry(homes[vertex as usize]).or_default();
            counters.extend(offset.iter().map(|(counter, _)| *counter));
            footprint.letters.extend(pushes.iter().map(|run| (run.stack, run.letter)));
        }
        Ok(footprint)
    }

    fn check_commute(&self, left: &Footprint, right: &Footprint) -> Checked {
        for &(stack, letter) in &right.letters {
            let same = left.letters.range((stack, 0)..=(stack, u32::MAX)).all(|l| l.1 == letter);
            require!(same, "image.letters", "adjacent vertices differ on stack {stack}");
        }
        // The bags that an image fits in are a subtree, and two subtrees meet at the later top.
        for a in &left.homes {
            for b in right.homes.iter().filter(|b| b.0 != a.0) {
                let ((&earlier, counters), (&later, _)) = if a.0 < b.0 { (a, b) } else { (b, a) };
                self.meter.spend(4 * (1 + counters.len()) as u64)?;
                let available = &self.table_of(later)?.counters;
                let together = self.rules_of(earlier).is_none()
                    && counters.iter().all(|counter| available.binary_search(counter).is_ok());
                require!(together, "image.together", "adjacent vertices share no bag");
            }
        }
        Ok(())
    }
}
