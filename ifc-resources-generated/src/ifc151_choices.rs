//! The property sets that hold an enumeration as a list of choices and an index into it.

use crate::ifc151::{
    IfcInteger, PsetElectricalCharacteristics, PsetElectricalCurrentTypeEnum,
    PsetElementMaintenance, PsetElementMaintenanceConditionEnum,
};

fn chosen<T: Copy>(choices: &[T], index: IfcInteger) -> Option<T> {
    choices
        .get(usize::try_from(*index).ok()?.checked_sub(1)?)
        .copied()
}

fn choose<T: PartialEq>(choices: &mut Vec<T>, choice: T) -> IfcInteger {
    let position = choices
        .iter()
        .position(|other| *other == choice)
        .unwrap_or_else(|| {
            choices.push(choice);
            choices.len() - 1
        });
    IfcInteger::new(position as i64 + 1)
}

impl PsetElectricalCharacteristics {
    /// The kind of current that the index picks; none if it is out of range.
    pub fn electrical_current_type(&self) -> Option<PsetElectricalCurrentTypeEnum> {
        chosen(
            &self.electrical_current_type_enum,
            self.electrical_current_type_index,
        )
    }

    /// Points the index at this kind of current, which joins the choices if they lack it.
    pub fn set_electrical_current_type(&mut self, kind: PsetElectricalCurrentTypeEnum) {
        self.electrical_current_type_index = choose(&mut self.electrical_current_type_enum, kind);
    }
}

impl PsetElementMaintenance {
    /// The condition that the index picks; none if it is out of range.
    pub fn element_maintenance_condition(&self) -> Option<PsetElementMaintenanceConditionEnum> {
        chosen(
            &self.element_maintenance_condition_enum,
            self.element_maintenance_condition_index,
        )
    }

    /// Points the index at this condition, which joins the choices if they lack it.
    pub fn set_element_maintenance_condition(
        &mut self,
        condition: PsetElementMaintenanceConditionEnum,
    ) {
        self.element_maintenance_condition_index =
            choose(&mut self.element_maintenance_condition_enum, condition);
    }
}
