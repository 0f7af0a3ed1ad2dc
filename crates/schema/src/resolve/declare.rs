//! Giving each declaration its id and its place in a scope, in an order that does not depend on the files.

use std::collections::{BTreeMap, BTreeSet};

use super::resolver::{Declared, Resolver};
use super::symbols::{Scope, ScopeId, Symbol};
use crate::limits;
use crate::resolved::*;
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    /// Gives the schemas in the order of their modules.
    /// `additions` come last, and see all that the main schema does.
    pub(super) fn declare(
        &mut self,
        all: &'a [ast::SchemaDeclaration<'a>],
        additions: usize,
    ) -> Vec<&'a ast::SchemaDeclaration<'a>> {
        let (schemas, additions) = all.split_at(all.len() - additions);
        self.report_twins(
            "schema",
            all.iter()
                .map(|schema| schema.name)
                .filter(|name| !name.key.is_empty()),
        );

        let mut modules = main_first(schemas);
        let first_addition = modules.len();
        modules.extend(additions);

        for (position, schema) in modules.iter().enumerate() {
            self.schema.modules.push(Module {
                name: schema.name.text.to_owned(),
                doc: schema.remarks.text.clone(),
                imports: Vec::new(),
                is_partial: false,
                is_agreement: false,
            });
            let parent = (position >= first_addition && position > 0).then_some(0);
            self.scopes.push(Scope {
                parent,
                is_open: schema.is_damaged,
                ..Scope::default()
            });
            self.is_incomplete |= schema.is_damaged;
        }

        let mut types = Vec::new();
        for (scope, schema) in modules.iter().enumerate() {
            self.declare_all(
                &schema.declarations,
                scope,
                (ModuleId(scope), None),
                &mut types,
            );
        }

        types.sort_by_key(|(declared, _)| declared.syntax.name.key);
        for (declared, head) in types {
            self.scopes[declared.scope]
                .declare(declared.syntax.name, Symbol::Type(TypeId(self.types.len())));
            let is_entity = matches!(declared.syntax.body, ast::Body::Entity(_));
            let body = if is_entity {
                Body::Entity(Entity::default())
            } else {
                Body::Defined(Type::Generic)
            };
            self.schema.types.push(TypeDeclaration {
                head,
                body,
                rules: Vec::new(),
                default: None,
            });
            self.types.push(declared);
        }
        modules
    }

    fn declare_all(
        &mut self,
        declarations: &'a [ast::Declaration<'a>],
        scope: ScopeId,
        (module, parent): (ModuleId, Option<AlgorithmId>),
        types: &mut Vec<(Declared<'a>, Head)>,
    ) {
        self.report_twins(
            "name",
            declarations.iter().map(|declaration| declaration.name),
        );
        let by_name: BTreeMap<_, _> = declarations
            .iter()
            .rev()
            .map(|declaration| (declaration.name.key, declaration))
            .collect();

        for syntax in by_name.into_values() {
            let head = Head {
                name: syntax.name.text.to_owned(),
                doc: syntax.remarks.text.clone(),
                module,
                parent,
                span: syntax.span,
            };

            let declared = Declared { syntax, scope };
            match &syntax.body {
                ast::Body::Entity(_) | ast::Body::Type(..) => types.push((declared, head)),
                ast::Body::SubtypeConstraint { .. } => self.subtype_constraints.push(declared),
                ast::Body::Broken { is_type } => {
                    self.lacks_items |= is_type;
                    self.scopes[scope].declare(syntax.name, Symbol::Broken);
                    self.is_incomplete = true;
                }
                ast::Body::Constant(..) => {
                    self.scopes[scope].declare(
                        syntax.name,
                        Symbol::Constant(ConstantId(self.constants.len())),
                    );
                    self.schema.constants.push(Constant {
                        head,
                        ty: Type::Generic,
                        value: Expr::indeterminate(),
                    });
                    self.constants.push(declared);
                }
                ast::Body::Algorithm(algorithm) => {
                    let id = AlgorithmId(self.algorithms.len());
                    let inner = self.scopes.len();
                    self.scopes[scope].declare(syntax.name, Symbol::Algorithm(id));
                    self.scopes.push(Scope {
                        parent: Some(scope),
                        ..Scope::default()
                    });
                    let (parameters, locals, body) = Default::default();
                    self.schema.algorithms.push(Algorithm {
                        head,
                        kind: AlgorithmKind::Procedure,
                        parameters,
                        locals,
                        body,
                    });
                    self.algorithms.push(Declared {
                        syntax,
                        scope: inner,
                    });
                    self.declare_all(&algorithm.declarations, inner, (module, Some(id)), types);
                }
            }
        }
    }

    pub(super) fn check_counts(&mut self, modules: &[&ast::SchemaDeclaration]) {
        let counts = [
            ("entities and types", self.types.len()),
            ("attributes", self.attributes.len()),
            ("enumeration items", self.enumerations_by_item.len()),
            ("schemas", modules.len()),
        ];

        for (what, count) in counts
            .into_iter()
            .filter(|&(_, count)| count > limits::DECLARATIONS)
        {
            self.error(
                modules[0].name.span,
                format!(
                    "there are {count} {what}, past the limit of {}",
                    limits::DECLARATIONS
                ),
            );
        }
    }
}

/// The schemas by name, each name once, but first the one that reaches most others through its imports.
fn main_first<'a>(
    schemas: &'a [ast::SchemaDeclaration<'a>],
) -> Vec<&'a ast::SchemaDeclaration<'a>> {
    let by_name: BTreeMap<_, _> = schemas
        .iter()
        .rev()
        .map(|schema| (schema.name.key, schema))
        .collect();
    let imported = |name| {
        by_name
            .get(name)
            .iter()
            .flat_map(|schema| &schema.interfaces)
            .map(|interface| interface.schema.key)
            .collect::<Vec<_>>()
    };

    let all_imported: BTreeSet<_> = by_name.keys().flat_map(|&name| imported(name)).collect();
    let has_top = by_name.keys().any(|name| !all_imported.contains(name));
    let candidates = by_name
        .keys()
        .rev()
        .copied()
        .filter(|name| !has_top || !all_imported.contains(name));

    // In a cycle all reach the same, and USE tells which builds on which.
    let main = candidates.max_by_key(|&name| {
        (
            reachable([name], imported).len(),
            by_name[name]
                .interfaces
                .iter()
                .filter(|interface| interface.is_use)
                .count(),
        )
    });

    let mut modules: Vec<_> = by_name.into_values().collect();
    modules.sort_by_key(|schema| Some(schema.name.key) != main);
    modules
}
