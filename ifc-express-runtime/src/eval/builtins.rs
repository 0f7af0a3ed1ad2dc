//! The built-in functions on numbers and strings, and the two built-in procedures (ISO 10303-11, 15 and 16).

use super::value::{int, real};
use super::{Cx, Val, format, like};
use crate::Logical;

macro_rules! real_functions {
    ($($method:ident $name:literal $function:path;)*) => {$(
        pub fn $method(&self, value: &Val) -> Val {
            let result = value.number().map($function).filter(|result| result.is_finite());
            result.map_or_else(|| self.inapplicable($name, &[value]), real)
        }
    )*};
}

impl Cx<'_> {
    real_functions! {
        acos "ACOS" f64::acos;
        asin "ASIN" f64::asin;
        cos "COS" f64::cos;
        exp "EXP" f64::exp;
        log "LOG" f64::ln;
        log2 "LOG2" f64::log2;
        log10 "LOG10" f64::log10;
        sin "SIN" f64::sin;
        sqrt "SQRT" f64::sqrt;
        tan "TAN" f64::tan;
    }

    pub fn abs(&self, value: &Val) -> Val {
        match *value {
            Val::Integer(integer, _) => self.checked_integer(integer.checked_abs()),
            Val::Real(number, _) => real(number.abs()),
            _ => self.inapplicable("ABS", &[value]),
        }
    }

    /// The angle, from -PI/2 to PI/2, whose tangent is `rise / run`.
    pub fn atan(&self, rise: &Val, run: &Val) -> Val {
        let result = rise
            .number()
            .zip(run.number())
            .map(|(rise, run)| (rise / (run + 0.0)).atan());
        result
            .filter(|angle| angle.is_finite())
            .map_or_else(|| self.inapplicable("ATAN", &[rise, run]), real)
    }

    pub fn odd(&self, value: &Val) -> Logical {
        value
            .whole()
            .map_or(Logical::Unknown, |integer| (integer % 2 != 0).into())
    }

    pub fn length(&self, value: &Val) -> Val {
        self.str(value).map_or_else(
            || self.inapplicable("LENGTH", &[value]),
            |text| int(text.chars().count() as i64),
        )
    }

    pub fn blength(&self, value: &Val) -> Val {
        if let Val::Bits(bits, _) = value {
            int(bits.bits().len() as i64)
        } else {
            self.inapplicable("BLENGTH", &[value])
        }
    }

    /// The number that a string spells, or `?`.
    pub fn value(&self, value: &Val) -> Val {
        let Some(text) = self.str(value).map(str::trim) else {
            return self.inapplicable("VALUE", &[value]);
        };

        let is_literal = text
            .trim_start_matches(['+', '-'])
            .starts_with(|first: char| first.is_ascii_digit());
        let as_real = || {
            text.parse()
                .ok()
                .filter(|number: &f64| is_literal && number.is_finite())
                .map(real)
        };

        text.parse()
            .ok()
            .map(int)
            .or_else(as_real)
            .unwrap_or_default()
    }

    pub fn format(&self, number: &Val, pattern: &Val) -> Val {
        let text = self
            .str(pattern)
            .and_then(|pattern| format::format(number, pattern));
        text.map_or_else(
            || self.inapplicable("FORMAT", &[number, pattern]),
            |text| self.string(text),
        )
    }

    pub fn like(&self, text: &Val, pattern: &Val) -> Logical {
        match self.str(text).zip(self.str(pattern)) {
            Some((text, pattern)) if self.spend(text.len() * pattern.len() / 16) => {
                like::matches(text, pattern).into()
            }
            _ => Logical::Unknown,
        }
    }

    /// `INSERT(list, element, position)`: the element goes after `position`.
    pub fn insert(&self, list: &mut Val, element: &Val, position: &Val) {
        let length = self.sequence(list).map(|sequence| sequence.len());
        let Some(offset) = position
            .whole()
            .and_then(|position| usize::try_from(position).ok())
            .filter(|&offset| Some(offset) <= length)
        else {
            *list = self.inapplicable("INSERT", &[list, position]);
            return;
        };

        self.push(list, element);
        if let Some(tail) = self
            .make_mut(list)
            .and_then(|list| list.elements.get_mut(offset..))
            .filter(|tail| !tail.is_empty())
        {
            self.spend(tail.len() / 16);
            tail.rotate_right(1);
        }
    }

    /// `REMOVE(list, position)`.
    pub fn remove(&self, list: &mut Val, position: &Val) {
        let Some(offset) = self
            .sequence(list)
            .and_then(|sequence| self.offset(list, sequence, position))
        else {
            *list = self.inapplicable("REMOVE", &[list, position]);
            return;
        };
        if let Some(list) = self.make_mut(list) {
            self.spend((list.elements.len() - offset) / 16);
            list.elements.remove(offset);
            list.keys.take();
        }
    }
}
