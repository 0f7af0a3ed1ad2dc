//! Taking one model through one step.

use foldhash::{HashMap, HashSet};
use ifc_express_runtime::rebuild::{self, Builder, Evaluator, Form, position_of};
use ifc_express_runtime::{self as runtime, Instance, UntypedModel, Value};

use super::arrivals::Arrivals;
use super::mapping::Formula;
use super::plans::{Fate, Planner};
use super::report::{Action, Case};
use super::step::Step;

use super::report::Converted;
use ifc_express_schema::resolved::TypeId;

pub(super) struct Run<'a> {
    pub step: &'a Step,
    pub model: &'a UntypedModel,
    evaluator: Evaluator<'a>,
    /// By the position of each instance.
    fates: Vec<Fate<'a>>,
    /// The members of each select of the target that are no entities.
    pub value_members: HashMap<TypeId, std::rc::Rc<[TypeId]>>,
    pub output: Output,
    /// How many conversions and copies are under way, one inside another.
    pub depth: usize,
}

/// All that converting adds beside the instance itself. A conversion that fails takes its part back.
#[derive(Default)]
pub(super) struct Output {
    pub cases: Vec<Case>,
    /// Those of the instance at hand.
    pub created: Vec<(u64, Form, Vec<Value>)>,
    pub shared: HashMap<String, u64>,
    pub shared_keys: Vec<String>,
    pub last_id: u64,
    /// The parts that were left out of the value at hand.
    pub left_out: Vec<Value>,
    /// The absorbed instances whose content has found a place.
    pub absorbed: Vec<u64>,
    /// The cases whose values the target derives. They are no loss if it derives the same.
    pub derived: Vec<usize>,
    /// The cases whose values an expression has read. They are a loss if their texts are not in the result.
    pub claimed: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    lengths: [usize; 7],
    last_id: u64,
}

impl Output {
    pub fn mark(&self) -> Mark {
        let lengths = [
            self.cases.len(),
            self.created.len(),
            self.shared_keys.len(),
            self.left_out.len(),
            self.absorbed.len(),
            self.derived.len(),
            self.claimed.len(),
        ];

        Mark {
            lengths,
            last_id: self.last_id,
        }
    }

    pub fn rewind(&mut self, Mark { lengths, last_id }: Mark) {
        let [cases, created, shared, left_out, absorbed, derived, claimed] = lengths;
        self.cases.truncate(cases);
        self.created.truncate(created);
        for key in self.shared_keys.drain(shared..) {
            self.shared.remove(&key);
        }
        self.left_out.truncate(left_out);
        self.absorbed.truncate(absorbed);
        self.derived.truncate(derived);
        self.claimed.truncate(claimed);
        self.last_id = last_id;
    }
}

pub(super) fn run(step: &Step, model: &UntypedModel) -> runtime::Result<Converted> {
    let model = rebuild::read_by(model, step.source);
    let mut run = Run {
        step,
        model: &model,
        evaluator: Evaluator::new(&model),
        fates: Vec::new(),
        value_members: HashMap::default(),
        output: Output {
            last_id: rebuild::highest_id(&model),
            ..Output::default()
        },
        depth: 0,
    };

    let mut dropped = run.decide_fates();
    let start = run.output.mark();
    loop {
        run.spread_losses(dropped);
        let converted;
        (converted, dropped) = run.convert_all()?;
        if dropped.is_empty() {
            return Ok(run.finish(converted));
        }
        run.output.rewind(start);
    }
}

impl<'a> Run<'a> {
    pub fn fate(&self, instance: Instance) -> &Fate<'a> {
        &self.fates[position_of(instance)]
    }

    /// A formula that cannot be evaluated gives no value, and is reported.
    pub fn evaluate(&mut self, formula: &Formula, argument: &Value, instance: Instance) -> Value {
        self.evaluator
            .call(&formula.function, argument)
            .unwrap_or_else(|reason| {
                let detail = format!("the expression at {} fails: {reason}", formula.place);
                self.output
                    .cases
                    .push(Case::of_instance(Action::Faulty, instance, detail));
                Value::Unset
            })
    }

    pub fn holds(&mut self, condition: &Formula, instance: Instance) -> bool {
        self.evaluate(condition, &Value::Reference(instance.id()), instance)
            .as_bool()
            == Some(true)
    }

    /// Gives the instances that are dropped.
    fn decide_fates(&mut self) -> Vec<Instance<'a>> {
        let mut planner = Planner::new(self.step);
        let mut dropped = Vec::new();
        for instance in self.model.instances() {
            let fate = planner.fate_of(instance, |condition| self.holds(condition, instance));
            if let Fate::Dropped(_) = fate {
                dropped.push(instance);
            }
            self.fates.resize(position_of(instance), Fate::Unconverted);
            self.fates.push(fate);
        }
        dropped
    }

    fn drop_for(&mut self, instance: Instance, attribute: &str) {
        self.fates[position_of(instance)] =
            Fate::Dropped(format!("it has lost what its {attribute} refers to").into());
    }

    /// Drops what cannot do without the dropped, in rounds, so that a long list is looked at once in each.
    fn spread_losses(&mut self, mut wave: Vec<Instance<'a>>) {
        let mut passed = HashSet::default();
        while !wave.is_empty() {
            let mut seen = HashSet::default();
            let users: Vec<_> = wave
                .drain(..)
                .flat_map(Instance::users)
                .filter(|&user| seen.insert(user))
                .collect();
            for user in users {
                let mark = self.output.mark();
                match self.fate(user).clone() {
                    Fate::Absorbed { .. } if passed.insert(user) => wave.push(user),
                    Fate::Becomes(plan) => {
                        if let Err(attribute) = self.convert(user, &plan) {
                            self.drop_for(user, attribute);
                            wave.push(user);
                        }
                    }
                    _ => {}
                }
                self.output.rewind(mark);
            }
        }
    }

    /// Also gives the instances that turn out to be dropped. The result stands only if there are none.
    fn convert_all(&mut self) -> runtime::Result<(Converted, Vec<Instance<'a>>)> {
        let mut builder = Builder::new(self.step.target, self.model);
        let mut origins = HashMap::default();
        let mut dropped = Vec::new();
        for instance in self.model.instances() {
            match self.fate(instance).clone() {
                Fate::Becomes(plan) if self.can_copy(instance, &plan) => {
                    builder.add_unchanged(instance)?;
                }
                Fate::Becomes(plan) => match self.convert(instance, &plan) {
                    Ok(values) => {
                        for (id, form, values) in self.output.created.drain(..) {
                            builder.add(id, form, &values)?;
                            origins.insert(id, instance.id());
                        }
                        builder.add(instance.id(), plan.form, &values)?;
                    }
                    Err(attribute) => {
                        self.drop_for(instance, attribute);
                        dropped.push(instance);
                    }
                },
                Fate::Unconverted => {
                    builder.add_unchanged(instance)?;
                    let detail = "the schemas do not describe it, so it is written as it was read";
                    self.output.cases.push(Case::of_instance(
                        Action::Unconverted,
                        instance,
                        detail,
                    ));
                }
                Fate::Dropped(reason) => {
                    self.output
                        .cases
                        .push(Case::of_instance(Action::Dropped, instance, &*reason))
                }
                Fate::Absorbed { .. } => {}
            }
        }

        Ok((
            Converted {
                model: builder.finish(),
                cases: Vec::new(),
                origins,
            },
            dropped,
        ))
    }

    fn finish(mut self, mut converted: Converted) -> Converted {
        let first_absorbed = self.output.cases.len();
        self.report_absorbed();
        let mut arrivals = Arrivals::new(self.step, self.model, &converted);
        arrivals.check_read(&mut self.output.cases, &self.output.claimed);
        let lost = arrivals.lost_of_absorbed(&self.output.cases[first_absorbed..]);
        self.output.cases.extend(lost);
        self.compare_derived(&converted.model);
        super::orphans::remove(self.model, &mut converted.model, &mut self.output.cases);

        let faults = self
            .model
            .read_findings()
            .iter()
            .filter(|finding| finding.severity() == runtime::Severity::Error);

        for (instance, fault) in
            faults.filter_map(|fault| Some((self.model.instance(fault.instance()?)?, fault)))
        {
            self.output
                .cases
                .push(Case::of_instance(Action::Faulty, instance, fault.detail()));
        }

        Converted {
            cases: self.output.cases,
            ..converted
        }
    }

    /// What an absorbed instance holds of other absorbed ones has gone with it.
    fn report_absorbed(&mut self) {
        let is_absorbed = |instance: &Instance| {
            matches!(self.fates[position_of(*instance)], Fate::Absorbed { .. })
        };
        let mut pending = std::mem::take(&mut self.output.absorbed);
        let mut placed = HashSet::default();
        while let Some(id) = pending.pop() {
            if let Some(instance) = self
                .model
                .instance(id)
                .filter(is_absorbed)
                .filter(|_| placed.insert(id))
            {
                pending.extend(Value::List(instance.values()).references());
            }
        }

        for instance in self.model.instances().filter(is_absorbed) {
            let is_stated = matches!(
                self.fates[position_of(instance)],
                Fate::Absorbed { is_stated: true }
            );
            self.output
                .cases
                .push(if is_stated || placed.contains(&instance.id()) {
                    Case::of_instance(
                        Action::Converted,
                        instance,
                        "it lives on in other instances",
                    )
                } else {
                    Case::of_instance(
                        Action::Dropped,
                        instance,
                        "it has no counterpart, and no user to live on in",
                    )
                });
        }
    }

    fn compare_derived(&mut self, result: &UntypedModel) {
        for &position in &self.output.derived {
            let case = &mut self.output.cases[position];
            let derived = || {
                result
                    .instance(case.instance)?
                    .attribute(case.attribute.as_ref()?)
                    .ok()
            };
            if derived().is_some_and(|derived| is_alike(&derived, &case.old)) {
                case.action = Action::Converted;
                case.detail = "it is now derived, with the same value".to_owned();
            }
        }
    }
}

/// Whether two values say the same, whatever the names of their types and the last digits of their reals.
pub(super) fn is_alike(one: &Value, other: &Value) -> bool {
    match (
        one.untyped(),
        other.untyped(),
        one.as_f64().zip(other.as_f64()),
    ) {
        (Value::Integer(one), Value::Integer(other), _) => one == other,
        (.., Some((one, other))) => (one - other).abs() <= 1e-12 * one.abs().max(other.abs()),
        (Value::List(ones), Value::List(others), _) => {
            ones.len() == others.len()
                && ones
                    .iter()
                    .zip(others)
                    .all(|(one, other)| is_alike(one, other))
        }
        (one, other, None) => one == other,
    }
}
