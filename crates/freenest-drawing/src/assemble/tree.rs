//! Which ring lies in which.

use super::assembler::{Assembler, RING_COST};
use super::crossing::{Contact, Contacts};
use super::edge::SAME_CURVE;
use super::ring::Ring;
use crate::box_index::BoxIndex;
use crate::limits::PastLimit;

/// A ring that crosses a larger one belongs to it if at least this share of it is inside...
const MIN_INSIDE_SHARE: f64 = 0.2;
/// ...and it has at most this share of its area. Otherwise the two are neighbours that overlap.
const MAX_NOTCH_SHARE: f64 = 0.25;

pub(super) struct Tree {
    pub rings: Vec<Ring>,
    pub roots: Vec<usize>,
    pub children: Vec<Vec<usize>>,
    /// Whether each ring reaches out of its parent.
    pub protrudes: Vec<bool>,
    pub contacts: Contacts,
}

/// The ring that directly contains another.
struct Parent {
    ring: usize,
    /// Whether the inner ring reaches out of it.
    protrudes: bool,
}

impl Tree {
    pub fn contact(&self, a: usize, b: usize) -> Option<Contact> {
        self.contacts.get(&(a.min(b), a.max(b))).copied()
    }

    /// All that lies within a ring, at any depth.
    pub fn descendants(&self, ring: usize) -> Vec<usize> {
        let mut found = self.children[ring].clone();
        let mut next = 0;
        while let Some(&inner) = found.get(next) {
            found.extend(&self.children[inner]);
            next += 1;
        }
        found
    }
}

impl Assembler<'_> {
    pub fn tree(&mut self, rings: Vec<Ring>, contacts: Contacts) -> Result<Tree, PastLimit> {
        let count = rings.len();
        let index = BoxIndex::new(rings.iter().map(|ring| ring.bbox));
        let mut tree =
            Tree { rings, roots: vec![], children: vec![vec![]; count], protrudes: vec![false; count], contacts };
        for inner in 0..count {
            let area = |ring: usize| tree.rings[ring].area;
            let mut larger: Vec<usize> = index.meeting(tree.rings[inner].bbox).collect();
            self.comparisons.spend(larger.len())?;
            larger.retain(|&outer| area(outer) > area(inner));
            larger.sort_by(|&a, &b| area(a).total_cmp(&area(b)));
            match self.parent_among(&tree, &larger, inner)? {
                Some(Parent { ring, protrudes }) => {
                    tree.children[ring].push(inner);
                    tree.protrudes[inner] = protrudes;
                }
                None => tree.roots.push(inner),
            }
        }
        Ok(tree)
    }

    /// The first of `larger` that contains `inner`.
    fn parent_among(&self, tree: &Tree, larger: &[usize], inner: usize) -> Result<Option<Parent>, PastLimit> {
        let ring = &tree.rings[inner];
        let mut broken = None;
        for &outer in larger {
            let container = &tree.rings[outer];
            let share = self.share_contained(tree, outer, inner)?;
            if container.broken {
                if broken.is_none() && share == 1.0 {
                    broken = Some(outer);
                }
            } else if share == 1.0
                || share >= MIN_INSIDE_SHARE && ring.area <= MAX_NOTCH_SHARE * container.area && !ring.broken
            {
                // A broken ring hands what it holds to its own parent, which must not take that out of `container`.
                if let Some(near) = broken
                    && container.area > tree.rings[near].area
                    && self.share_contained(tree, outer, near)? == 1.0
                {
                    return Ok(Some(Parent { ring: near, protrudes: false }));
                }
                return Ok(Some(Parent { ring: outer, protrudes: share < 1.0 }));
            }
        }
        Ok(broken.map(|ring| Parent { ring, protrudes: false }))
    }

    fn share_contained(&self, tree: &Tree, outer: usize, inner: usize) -> Result<f64, PastLimit> {
        let a = &tree.rings[outer];
        let b = &tree.rings[inner];
        let boxed = a.bbox.grown(SAME_CURVE).contains_rect(b.bbox);
        // Contacts are not sought for broken rings.
        if tree.contact(outer, inner).is_some() || boxed && (a.broken || b.broken) {
            self.comparisons.spend(RING_COST)?;
            return Ok(b.share_inside(a));
        }
        Ok(f64::from(boxed && a.contains(b.start())))
    }
}
