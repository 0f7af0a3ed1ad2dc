//! The built-in `FORMAT` (ISO 10303-11, 15.9).

use super::Val;

/// Wider fields are refused; Rust's own formatting stops at 65,535.
const MAX_WIDTH: usize = 4096;

pub(super) fn format(value: &Val, pattern: &str) -> Option<String> {
    match (pattern, value) {
        ("", Val::Integer(..)) => symbolic(value, "7I"),
        ("", _) => symbolic(value, "10E"),
        _ if pattern.contains('#') => {
            picture(value.number()?, pattern).filter(|_| pattern.len() <= MAX_WIDTH)
        }
        _ => symbolic(value, pattern),
    }
}

/// `[sign] width [.decimals] I|F|E`; a width that starts with 0 pads with zeros.
fn symbolic(value: &Val, pattern: &str) -> Option<String> {
    let number = value.number()?;
    let body = pattern.strip_prefix(['+', '-']).unwrap_or(pattern);
    let (sizes, style) = body.split_at_checked(body.len().checked_sub(1)?)?;
    let size = |digits: &str| {
        digits
            .parse()
            .ok()
            .filter(|&size: &usize| size <= MAX_WIDTH)
    };

    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (size(width)?, Some(size(decimals)?)),
        None => (size(sizes)?, None),
    };
    let digits = match (style, value) {
        ("I" | "i", Val::Integer(integer, _)) => integer.unsigned_abs().to_string(),
        ("I" | "i", _) => format!("{:.0}", number.abs().round()),
        ("F" | "f", _) => format!("{:.*}", decimals.unwrap_or(2), number.abs()),
        ("E" | "e", _) => {
            let text = format!(
                "{:.*e}",
                decimals.unwrap_or(width.saturating_sub(7).max(1)),
                number.abs()
            );
            let (mantissa, exponent) = text.split_once('e')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };

    let sign = if number < 0.0 {
        "-"
    } else if pattern.starts_with('+') {
        "+"
    } else {
        ""
    };

    let padding = width.saturating_sub(sign.len() + digits.len());
    Some(if sizes.starts_with('0') {
        [sign, &"0".repeat(padding), &digits].concat()
    } else {
        [&" ".repeat(padding), sign, &digits].concat()
    })
}

/// `#` for a digit, `.` and `,` as separators, and `+`, `-` or parentheses for the sign.
fn picture(number: f64, pattern: &str) -> Option<String> {
    // A comma is the decimal mark only after a point.
    let mark = match (pattern.rfind('.'), pattern.rfind(',')) {
        (Some(point), Some(comma)) => point.max(comma),
        (point, _) => point.unwrap_or(pattern.len()),
    };
    let (before, after) = pattern.split_at(mark);
    let digits = format!(
        "{:.*}",
        after.matches('#').count().min(MAX_WIDTH),
        number.abs()
    );
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));

    let mut whole = whole.to_owned();
    if number < 0.0 && !pattern.contains(['+', '-', '(']) {
        whole.insert(0, '-');
    }

    let literal = |symbol| match symbol {
        '+' | '-' if number < 0.0 => '-',
        '-' | '(' | ')' if number >= 0.0 => ' ',
        other => other,
    };
    let mut reversed = Vec::new();
    let first_digit = before.find('#');

    for (at, symbol) in before.char_indices().rev() {
        match symbol {
            '#' => reversed.push(whole.pop().unwrap_or(' ')),
            '.' | ',' if whole.is_empty() || whole == "-" => {
                reversed.push(whole.pop().unwrap_or(' '))
            }
            _ => reversed.push(literal(symbol)),
        }

        // A number too long for its picture is not cut.
        if Some(at) == first_digit {
            reversed.extend(whole.drain(..).rev());
        }
    }

    let mut fraction = fraction.chars();
    let tail = after.chars().map(|symbol| {
        if symbol == '#' {
            fraction.next().unwrap_or('0')
        } else {
            literal(symbol)
        }
    });
    Some(reversed.into_iter().rev().chain(tail).collect())
}

#[cfg(test)]
mod tests {
    use super::format;
    use crate::eval::{int, real};

    #[test]
    fn gives_the_examples_of_the_standard() {
        for (value, pattern, expected) in [
            (int(10), "+7I", "    +10"),
            (int(10), "+07I", "+000010"),
            (int(10), "10.3E", " 1.000E+01"),
            (real(123.456_789), "8.2F", "  123.46"),
            (real(123.456_789), "8.2E", "1.23E+02"),
            (real(9.876E123), "8.2E", "9.88E+123"),
            (real(32.777), "6I", "    33"),
            (int(10), "###", " 10"),
            (int(10), "(###)", "  10 "),
            (int(-10), "(###)", "( 10)"),
            (real(7123.456), "###,###.##", "  7,123.46"),
            (real(7123.456), "###.###,##", "  7.123,46"),
            (int(-50), "+##", "-50"),
            (int(110_400), "##", "110400"),
            (int(10), "", "     10"),
        ] {
            assert_eq!(
                format(&value, pattern).as_deref(),
                Some(expected),
                "{pattern}"
            );
        }
        assert_eq!(format(&int(1), "99999999I"), None);
    }
}
