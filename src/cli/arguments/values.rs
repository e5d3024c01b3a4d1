//! Parsers of the values of flags.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use coopnet::Rational;

/// A parser for one of a few words.
pub fn one_of<T: Clone + Send + Sync + 'static, const COUNT: usize>(
    choices: [(&'static str, T); COUNT],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.each_ref().map(|choice| choice.0)).try_map(move |word| {
        choices
            .iter()
            .find(|choice| choice.0 == word)
            .map(|choice| choice.1.clone())
            .ok_or("not a choice")
    })
}

pub fn amount(text: &str) -> Result<Rational, String> {
    let number: Rational = text.trim().parse().map_err(|error| format!("{error}"))?;
    if number.is_negative() {
        Err("it is negative".into())
    } else {
        Ok(number)
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    Ok(
        Duration::try_from_secs_f64(amount(text.strip_suffix('s').unwrap_or(text))?.to_f64())
            .unwrap_or(Duration::MAX),
    )
}

/// A count, which may be written like `2e6`.
pub fn whole(text: &str) -> Result<u64, String> {
    amount(text)?
        .to_string()
        .parse()
        .map_err(|_| "it is not a whole number in range".into())
}

/// Two names with a comma between them.
pub fn two_names(text: &str) -> Result<[String; 2], String> {
    let names: Vec<String> = text.split(',').map(|name| name.trim().into()).collect();
    names
        .try_into()
        .map_err(|_| "give two, with a comma between them".into())
}
