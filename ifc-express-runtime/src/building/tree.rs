//! The spatial tree: what holds an element, and what it holds.

use foldhash::HashSet;

use super::Element;
use super::names::related;
use crate::Instance;

/// A relationship, its attribute for the parent, and that for the children.
pub(super) type Branch = (&'static str, &'static str, &'static str);

pub(super) const AGGREGATION: Branch = ("IfcRelAggregates", "RelatingObject", "RelatedObjects");
pub(super) const CONTAINMENT: Branch = (
    "IfcRelContainedInSpatialStructure",
    "RelatingStructure",
    "RelatedElements",
);
const FILLING: Branch = (
    "IfcRelFillsElement",
    "RelatingOpeningElement",
    "RelatedBuildingElement",
);

/// Of an element's parents, the first in this order counts.
const BRANCHES: [Branch; 8] = [
    CONTAINMENT,
    AGGREGATION,
    ("IfcRelNests", "RelatingObject", "RelatedObjects"),
    FILLING,
    (
        "IfcRelVoidsElement",
        "RelatingBuildingElement",
        "RelatedOpeningElement",
    ),
    (
        "IfcRelProjectsElement",
        "RelatingElement",
        "RelatedFeatureElement",
    ),
    (
        "IfcRelAdheresToElement",
        "RelatingElement",
        "RelatedSurfaceFeatures",
    ),
    (
        "IfcRelConnectsPortToElement",
        "RelatedElement",
        "RelatingPort",
    ),
];

impl<'m> Element<'m> {
    fn above(self, (relationship, parent, children): Branch) -> Option<Self> {
        related(self.0, (relationship, children), parent)
            .first()
            .copied()
            .map(Self)
    }

    fn below(self, (relationship, parent, children): Branch) -> impl Iterator<Item = Self> {
        related(self.0, (relationship, parent), children)
            .into_iter()
            .map(Self)
    }

    /// The next element up the tree: its container, or else the whole that it is part of, the opening that it fills, or
    /// the element that it is a feature or a port of.
    pub fn parent(self) -> Option<Self> {
        BRANCHES.into_iter().find_map(|branch| self.above(branch))
    }

    /// The elements whose [`Self::parent`] it is.
    pub fn children(self) -> Vec<Self> {
        let mut seen = HashSet::default();
        let below = BRANCHES.into_iter().flat_map(|branch| self.below(branch));
        below
            .filter(|&child| child.parent() == Some(self) && seen.insert(child))
            .collect()
    }

    /// Its parent, the parent of that, and so on up to the project.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        let mut seen = HashSet::from_iter([self]);
        std::iter::successors(self.parent(), |parent| parent.parent())
            .take_while(move |&parent| seen.insert(parent))
    }

    /// The storey, space or other spatial element that contains it, or contains what it is part of.
    pub fn container(self) -> Option<Self> {
        self.above(CONTAINMENT).or_else(|| {
            self.ancestors()
                .find_map(|ancestor| ancestor.above(CONTAINMENT))
        })
    }

    /// The storey that it is in, at any depth.
    pub fn storey(self) -> Option<Self> {
        self.ancestors()
            .find(|ancestor| ancestor.is_a("IfcBuildingStorey"))
    }
}

/// The elements with all that they hold, at any depth. A door has a life of its own beside its wall, and so has a part
/// that stands on another storey than its whole.
pub(super) fn with_contents<'m>(
    elements: impl IntoIterator<Item = Instance<'m>>,
) -> Vec<Instance<'m>> {
    let mut pending: Vec<_> = elements.into_iter().map(Element).collect();
    let mut seen = HashSet::default();
    let mut found = Vec::new();
    while let Some(element) = pending.pop() {
        if !seen.insert(element) {
            continue;
        }
        found.push(element.0);
        for branch in BRANCHES {
            let belongs = |child: &Element| {
                branch == CONTAINMENT
                    || child.above(CONTAINMENT).is_none()
                    || branch != FILLING
                        && [element.storey(), Some(element)].contains(&child.storey())
            };
            pending.extend(element.below(branch).filter(belongs));
        }
    }
    found
}
