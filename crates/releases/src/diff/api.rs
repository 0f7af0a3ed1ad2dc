//! The verdicts on the API, from what the generator emits for each release.
//!
//! The comparisons only say how a change *would* break the API. That stands if the generated code has lost an item that
//! the change can account for. A loss that no change accounts for becomes a change of its own.

use foldhash::{HashMap, HashSet};

use super::change::{Change, ChangeKind};
use super::comparison::Comparison;
use ifc_express_schema::resolved::*;
use ifc_express_schema::surface::{ApiItem, Declared, Surface};

/// An item that the old release has, and the new one lacks or has in another form.
struct Loss<'a> {
    declared: Declared,
    item: &'a ApiItem,
    now: Option<&'a ApiItem>,
}

fn head(schema: &SchemaSet, declared: Declared) -> &Head {
    match declared {
        Declared::Type(id) => &schema[id].head,
        Declared::Function(id) => &schema[id].head,
    }
}

fn split_path(change: &Change) -> (String, Option<String>) {
    let mut parts = change.path.split('.').map(str::to_ascii_lowercase);
    (parts.next().unwrap_or_default(), parts.next())
}

impl Comparison<'_> {
    pub(super) fn judge_api(&mut self, old: &Surface, new: &Surface) {
        let mut by_declaration: HashMap<String, Vec<usize>> = HashMap::default();
        for (position, change) in self.changes.iter().enumerate() {
            by_declaration
                .entry(split_path(change).0)
                .or_default()
                .push(position);
            // An attribute that moves is lost where it was.
            if let (ChangeKind::Moved, Some((source, _))) = (
                change.kind,
                change.before().and_then(|old| old.split_once('.')),
            ) {
                for id in self.old.types_named(source) {
                    by_declaration
                        .entry(self.path_of(Declared::Type(id)).to_ascii_lowercase())
                        .or_default()
                        .push(position);
                }
            }
        }

        let types_by_rust_name: HashMap<_, _> = old
            .iter()
            .map(|(&declared, api)| (api.name.as_str(), declared))
            .collect();

        for loss in self.losses(old, new) {
            let mentioned = loss
                .item
                .text
                .split(' ')
                .filter_map(|word| types_by_rust_name.get(word).copied());
            let mut sources: HashSet<_> = self
                .sources_of(loss.declared)
                .into_iter()
                .chain(mentioned)
                .collect();
            // The enum of subtypes goes with the last of them.
            if let (Declared::Type(id), true) = (
                loss.declared,
                loss.item.text.contains("subtypes") && loss.now.is_none(),
            ) {
                let subtypes = self
                    .old
                    .entity(id)
                    .into_iter()
                    .flat_map(|entity| &entity.subtypes);
                let is_last = self
                    .matching
                    .types
                    .new_of(id)
                    .and_then(|id| self.new.entity(id))
                    .is_some_and(|it| it.subtypes.is_empty());
                sources.extend(
                    subtypes
                        .filter(|_| is_last)
                        .map(|&subtype| Declared::Type(subtype)),
                );
            }

            let nearby = sources.iter().filter_map(|&source| {
                by_declaration.get(&self.path_of(source).to_ascii_lowercase())
            });
            let mut nearby: Vec<_> = nearby.flatten().copied().collect();
            nearby.sort_unstable();
            if !self.account_for(&loss, &nearby) {
                let change = self.change_for(&loss);
                by_declaration
                    .entry(split_path(&change).0)
                    .or_default()
                    .push(self.changes.len());
                self.changes.push(change);
            }
        }
    }

    fn counterpart_of(&self, declared: Declared) -> Option<Declared> {
        match declared {
            Declared::Type(id) => self.matching.types.new_of(id).map(Declared::Type),
            Declared::Function(id) => self.matching.algorithms.new_of(id).map(Declared::Function),
        }
    }

    fn path_of(&self, old: Declared) -> &str {
        &self
            .counterpart_of(old)
            .map_or(head(self.old, old), |new| head(self.new, new))
            .name
    }

    /// Those of single attributes and of supertypes come first, since they account for the others.
    fn losses<'s>(&self, old: &'s Surface, new: &'s Surface) -> Vec<Loss<'s>> {
        let now = |declared| new.get(&self.counterpart_of(declared)?);
        let new_names: HashMap<_, _> = old
            .iter()
            .filter_map(|(&id, api)| Some((&*api.name, &*now(id)?.name)))
            .collect();
        let mut losses = Vec::new();
        for (&declared, api) in old {
            let items = now(declared).map_or(&[][..], |api| &api.items);
            let texts = |items: &'s [ApiItem]| items.iter().map(|item| (&item.text, &item.slot));
            if texts(items).eq(texts(&api.items)) {
                continue;
            }

            let kept: HashSet<_> = items
                .iter()
                .map(|item| item.key(&HashMap::default()))
                .collect();
            for (position, item) in api.items.iter().enumerate() {
                // The first item is the name itself. Elsewhere a renamed type is no further loss.
                let is_kept = kept.contains(&item.key(&HashMap::default()))
                    || position > 0 && kept.contains(&item.key(&new_names));
                if !is_kept {
                    let now = items
                        .iter()
                        .find(|other| other.slot == item.slot && other.slot.is_some());
                    losses.push(Loss {
                        declared,
                        item,
                        now,
                    });
                }
            }

            // A view inherits the methods of its supertypes, so a new one of the same name takes the place of theirs.
            let is_new = |item: &&ApiItem| {
                item.slot.is_some() && api.items.iter().all(|old| old.slot != item.slot)
            };
            for added in items
                .iter()
                .filter(|item| item.attribute.is_some())
                .filter(is_new)
            {
                let above = self
                    .sources_of(declared)
                    .into_iter()
                    .filter(|&source| source != declared);
                let mut inherited = above
                    .filter_map(|source| old.get(&source))
                    .flat_map(|api| &api.items);
                let shadowed =
                    inherited.find(|item| item.attribute.is_some() && item.slot == added.slot);
                if let Some(item) = shadowed.filter(|item| !kept.contains(&item.key(&new_names))) {
                    losses.push(Loss {
                        declared,
                        item,
                        now: Some(added),
                    });
                }
            }
        }

        let depth = |declared| match declared {
            Declared::Type(id) => self.sources_of(Declared::Type(id)).len(),
            Declared::Function(_) => 0,
        };
        losses.sort_by_cached_key(|loss| {
            (
                !loss.item.is_name(),
                loss.item.attribute.is_none(),
                depth(loss.declared),
            )
        });
        losses
    }

    /// The declarations from which the API of this one is put together.
    fn sources_of(&self, declared: Declared) -> Vec<Declared> {
        let Declared::Type(id) = declared else {
            return vec![declared];
        };
        let sources = reachable([id], |id| match &self.old[id].body {
            Body::Entity(entity) => entity.supertypes.clone(),
            Body::Defined(underlying) => underlying.named().into_iter().collect(),
            Body::Select(members) => members.all.clone(),
            Body::Enumeration(_) => Vec::new(),
        });
        sources.into_iter().map(Declared::Type).collect()
    }

    /// Marks the changes that cause the loss, and says whether there are any.
    fn account_for(&mut self, loss: &Loss, nearby: &[usize]) -> bool {
        let attribute = loss
            .item
            .attribute
            .map(|id| self.old_printer.attribute_name(id));
        let member = |position: usize| split_path(&self.changes[position]).1;
        let is_rename = |position: usize| {
            self.changes[position].kind == ChangeKind::Renamed && member(position).is_none()
        };

        let fits = |&position: &usize| {
            let is_about_it =
                attribute.is_none() || member(position).is_none() || member(position) == attribute;
            is_about_it && (loss.item.is_name() || !is_rename(position))
        };
        let suspects = nearby
            .iter()
            .copied()
            .filter(fits)
            .filter(|&position| !self.changes[position].reasons.api.is_empty());

        let mut causes: Vec<_> = suspects.collect();
        if causes.is_empty() {
            let is_possible = |&position: &usize| match &attribute {
                Some(_) => member(position) == attribute,
                None => {
                    !loss.item.is_name()
                        && !is_rename(position)
                        && self.changes[position].kind != ChangeKind::Moved
                }
            };

            let own = self.path_of(loss.declared).to_ascii_lowercase();
            let is_own = |&position: &usize| {
                attribute.is_some() || split_path(&self.changes[position]).0 == own
            };
            causes.extend(nearby.iter().copied().filter(is_possible).find(is_own));
            for &position in causes.iter() {
                self.changes[position].reasons.api.push(reason(loss));
            }
        }

        for &position in causes.iter() {
            self.changes[position].breaks_api = true;
        }
        !causes.is_empty()
    }

    fn change_for(&self, loss: &Loss) -> Change {
        let (subject, path) = match (loss.declared, loss.item.attribute) {
            (_, Some(id)) => {
                let owner = self.path_of(Declared::Type(self.old[id].owner));
                let now = self
                    .new
                    .types_named(owner)
                    .filter_map(|id| self.new.entity(id));
                let now = now.filter_map(|entity| self.counterpart(id, entity)).next();
                (
                    "attribute",
                    format!(
                        "{owner}.{}",
                        now.map_or(&self.old[id].name, |id| &self.new[id].name)
                    ),
                )
            }
            (Declared::Type(id), None) => (
                super::subjects::type_subject(self.old, id),
                self.path_of(loss.declared).to_owned(),
            ),
            (Declared::Function(_), None) => ("function", self.path_of(loss.declared).to_owned()),
        };

        let change = Change::new(ChangeKind::Changed, subject, path).from(loss.item.readable());
        let change = Change {
            new: loss.now.map(ApiItem::readable),
            breaks_api: true,
            ..change
        };
        change.breaking_api(true, &reason(loss))
    }
}

fn reason(loss: &Loss) -> String {
    match loss.now {
        Some(now) => format!("`{}` becomes `{}`", loss.item.readable(), now.readable()),
        None => format!("`{}` is gone", loss.item.readable()),
    }
}
