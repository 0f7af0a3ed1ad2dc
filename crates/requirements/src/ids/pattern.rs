//! The regular expressions of XML Schema, as those of the `regex` crate, which runs any of them in linear time.
//!
//! They match the whole text, `^` and `$` are plain characters, and a class can subtract another: `[a-z-[aeiou]]+`
//! becomes `^(?:[[a-z]--[aeiou]]+)$`.

use regex::{Regex, RegexBuilder};

const MOST_CHARACTERS: usize = 10_000;
const MOST_COMPILED_BYTES: usize = 16 << 20;

/// The error is the cause in words.
pub(super) fn compile(pattern: &str) -> Result<Regex, String> {
    if pattern.chars().count() > MOST_CHARACTERS {
        return Err(format!(
            "it is past the limit of {MOST_CHARACTERS} characters"
        ));
    }

    // Anchoring a text such as `a)|(b` would make a sound pattern of an unsound one.
    let translated = translate(pattern)?;
    let anchored = format!("^(?:{translated})$");
    RegexBuilder::new(&anchored)
        .size_limit(MOST_COMPILED_BYTES)
        .nest_limit(64)
        .build()
        .map_err(|error| match error {
            regex::Error::CompiledTooBig(_) => format!(
                "it is past the limit of {} MiB once compiled",
                MOST_COMPILED_BYTES >> 20
            ),
            other => other
                .to_string()
                .lines()
                .last()
                .unwrap_or_default()
                .trim_start_matches("error: ")
                .to_owned(),
        })
}

fn translate(pattern: &str) -> Result<String, String> {
    let mut out = String::new();
    let mut characters = pattern.chars().peekable();
    let mut open_groups = 0_usize;

    // For each open class, whether it has subtracted another. Its own members stand in inner brackets until then.
    let mut open_classes = Vec::new();

    while let Some(character) = characters.next() {
        match (character, open_classes.last_mut()) {
            ('\\', _) => match characters.next().ok_or("it ends in a backslash")? {
                class @ ('p' | 'P') => {
                    let name: String = characters
                        .by_ref()
                        .take_while(|&next| next != '}')
                        .collect();
                    out += &category(class == 'P', name.trim_start_matches('{'));
                }
                escaped => out += &escape(escaped)?,
            },
            ('[', None) => {
                open_classes.push(false);
                out += if characters.next_if_eq(&'^').is_some() {
                    "[[^"
                } else {
                    "[["
                };
            }
            ('-', Some(has_subtracted)) if characters.next_if_eq(&'[').is_some() => {
                *has_subtracted = true;
                open_classes.push(false);
                out += if characters.next_if_eq(&'^').is_some() {
                    "]--[[^"
                } else {
                    "]--[["
                };
            }
            (']', Some(_)) => {
                out += if open_classes.pop() == Some(true) {
                    "]"
                } else {
                    "]]"
                }
            }
            ('[' | '&' | '~' | '^', Some(_)) | ('^' | '$', None) => out.extend(['\\', character]),
            ('-', Some(_)) if characters.peek() == Some(&'-') => out += "\\-",
            ('.', None) => out += "[^\\n\\r]",
            ('(', None) => {
                open_groups += 1;
                out.push('(');
            }
            (')', None) => {
                open_groups = open_groups
                    .checked_sub(1)
                    .ok_or("it closes a bracket that is not open")?;
                out.push(')');
            }
            _ => out.push(character),
        }
    }
    Ok(out)
}

fn escape(character: char) -> Result<String, String> {
    Ok(match character {
        'w' => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
        'W' => r"[\p{P}\p{Z}\p{C}]".to_owned(),
        's' => r"[ \t\n\r]".to_owned(),
        'S' => r"[^ \t\n\r]".to_owned(),
        'i' => r"[\p{L}_:]".to_owned(),
        'I' => r"[^\p{L}_:]".to_owned(),
        'c' => r"[\p{L}\p{N}\p{M}._:\-]".to_owned(),
        'C' => r"[^\p{L}\p{N}\p{M}._:\-]".to_owned(),
        'd' | 'D' | 'n' | 'r' | 't' => format!("\\{character}"),
        _ if character.is_alphanumeric() => {
            return Err(format!("XML Schema has no `\\{character}`"));
        }
        _ => format!("\\x{{{:x}}}", u32::from(character)),
    })
}

/// A category such as `Lu`, or one of the commoner blocks, which the `regex` crate lacks.
fn category(is_negated: bool, name: &str) -> String {
    let members = match name {
        "IsBasicLatin" => r"\x00-\x7F".to_owned(),
        "IsLatin-1Supplement" => r"\x{80}-\x{FF}".to_owned(),
        "IsLatinExtended-A" => r"\x{100}-\x{17F}".to_owned(),
        "IsGreek" => r"\x{370}-\x{3FF}".to_owned(),
        "IsCyrillic" => r"\x{400}-\x{4FF}".to_owned(),
        "IsCJKUnifiedIdeographs" => r"\x{4E00}-\x{9FFF}".to_owned(),
        _ => format!("\\p{{{name}}}"),
    };
    format!("[{}{members}]", if is_negated { "^" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::compile;

    #[test]
    fn patterns_mean_what_xml_schema_says() {
        for (pattern, accepted, refused) in [
            ("a|b", "a", "ab"),
            ("^a$", "^a$", "a"),
            ("[0-9-[0-2]]+", "39", "32"),
            ("[^a-c-[x]]", "y", "x"),
            (r"\p{Lu}\d", "Ä٣", "ä3"),
            (r"\w+", "é1", "a_b"),
            (r"[a&&b]\/", "&/", "c/"),
        ] {
            let regex = compile(pattern).unwrap();
            assert!(
                regex.is_match(accepted) && !regex.is_match(refused),
                "{pattern}"
            );
        }
    }

    #[test]
    fn an_unsound_or_huge_pattern_is_refused() {
        for pattern in ["a)|(b", "[a", r"\b", "((a{999}){999}){999}"] {
            assert!(compile(pattern).is_err(), "{pattern}");
        }
    }
}
