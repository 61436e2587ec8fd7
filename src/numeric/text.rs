//! Numbers as text.

use super::Maybe;

const POWERS: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

/// The eight decimal digits of a number under 10⁸, the first in the lowest byte. All halves, quarters and eighths are
/// divided at once, each by a multiplication and a shift.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

/// Appends `whole` / 10^`decimals`, without zeros at its end. It must be from 1 to under 10¹⁶, with at most 18 decimals.
#[inline]
fn push_decimal(text: &mut Vec<u8>, whole: u64, decimals: usize) {
    /// Where the sixteen digits begin and end among the zeros.
    const START: usize = 8;
    const END: usize = START + 16;
    let digits = u128::from(eight_digits(whole / 100_000_000))
        | (u128::from(eight_digits(whole % 100_000_000)) << 64);
    let mut zeros = [b'0'; 2 * END];
    zeros[START..END].copy_from_slice(&(digits | u128::from_le_bytes([b'0'; 16])).to_le_bytes());
    // A copy of fixed length that is then cut is far quicker than one of the right length.
    let push = |text: &mut Vec<u8>, from: usize, to: usize| {
        let length = text.len() + to - from;
        text.extend_from_slice(&zeros[from..from + END]);
        text.truncate(length);
    };
    let (first, last) = (
        START + digits.trailing_zeros() as usize / 8,
        END - digits.leading_zeros() as usize / 8,
    );
    let point = END - decimals;
    push(text, first.min(point - 1), point);
    if last > point {
        text.push(b'.');
        push(text, point, last);
    }
}

/// Appends a value rounded to `digits` significant digits (at most 14), keeping every digit before the point.
/// Appends nothing for NaN. Result tables spend much of their time here, hence no `format!` for ordinary sizes.
pub fn push_significant(text: &mut Vec<u8>, value: f64, digits: usize) {
    let size = value.abs();
    if value.is_nan() {
        return;
    } else if size == 0.0 {
        return text.push(b'0');
    } else if !(1e-5..1e15).contains(&size) {
        let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
        return text.extend(format!("{rounded:e}").bytes());
    }
    let decimals = if size >= 1.0 {
        digits.saturating_sub(POWERS.iter().take_while(|&&power| power <= size).count())
    } else {
        digits
            + POWERS[1..]
                .iter()
                .take_while(|&&power| size * power < 1.0)
                .count()
    };
    if value < 0.0 {
        text.push(b'-');
    }
    push_decimal(
        text,
        (size * POWERS[decimals] + 0.5) as i64 as u64,
        decimals,
    );
}

/// Empty for a missing value.
pub fn significant(value: impl Into<Maybe>, digits: usize) -> String {
    let mut text = Vec::new();
    if let Some(value) = value.into().get() {
        push_significant(&mut text, value, digits);
    }
    String::from_utf8(text).unwrap_or_default()
}

fn or_dash(value: Maybe, digits: usize) -> String {
    if value.is_missing() {
        "–".into()
    } else {
        significant(value, digits)
    }
}

/// Four significant digits, for people; a dash for a missing value.
pub fn short(value: impl Into<Maybe>) -> String {
    or_dash(value.into(), 4)
}

/// Three significant digits, for people; a dash for a missing value.
pub fn rough(value: impl Into<Maybe>) -> String {
    or_dash(value.into(), 3)
}

/// An error in metres: to the millimetre, or from a decimetre on to the centimetre.
pub fn error_text(error_m: f64) -> String {
    let decimals = if error_m < 0.0995 { 3 } else { 2 };
    format!("{error_m:.decimals$}")
}

/// A count with thousands separators.
pub fn grouped(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// "1 row", "2,660 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

/// How often each word occurs, the commonest first: "2,650 converged, 10 poor fit".
pub fn tally<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for word in words {
        match counts.iter_mut().find(|(known, _)| *known == word) {
            Some((_, count)) => *count += 1,
            None => counts.push((word, 1)),
        }
    }
    super::sort_by_number(&mut counts, |&(_, count)| -(count as f64));
    let phrases: Vec<String> = counts
        .iter()
        .map(|(word, count)| format!("{} {word}", grouped(*count)))
        .collect();
    phrases.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_what_a_person_would() {
        for (value, text) in [
            (0.05, "0.05"),
            (-1234.5678, "-1235"),
            (0.99996, "1"),
            (54321.0, "54321"),
            (1.5e-9, "1.5e-9"),
        ] {
            assert_eq!(short(value), text);
        }
        assert_eq!(counted(1_002_660, "row"), "1,002,660 rows");
    }

    #[test]
    fn agrees_with_the_standard_library_at_every_size() {
        for whole in (0..100_000_000).step_by(997).chain([99_999_999]) {
            let digits = eight_digits(whole).to_le_bytes().map(|digit| digit + b'0');
            assert_eq!(digits, format!("{whole:08}").as_bytes());
        }
        for text in [
            "0.000012345678901234",
            "999999999999999",
            "100000000",
            "-1234567.8901234",
            "10.01",
        ] {
            assert_eq!(significant(text.parse::<f64>().unwrap(), 14), text);
        }
        for value in crate::numeric::log_steps(1.234e-9, 7.7e5, 3000) {
            assert_eq!(
                significant(value, 6).parse::<f64>(),
                format!("{value:.5e}").parse::<f64>()
            );
        }
    }
}
