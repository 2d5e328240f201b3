//! Arabic and Persian letters in the forms that join them, from Unicode's presentation forms.

/// How many forms each letter from U+0621 to U+064A has. They follow one another from U+FE80, each
/// letter's in the order isolated, final, initial, medial.
const FORMS: [u32; 42] = [
    1, 2, 2, 2, 2, 4, 2, 4, 2, 4, 4, 4, 4, 4, 2, 2, 2, 2, 4, 4, 4, 4, 4, 4, 4, 4, 0, 0, 0, 0, 0, 0,
    4, 4, 4, 4, 4, 4, 4, 2, 2, 4,
];
const TATWEEL: char = '\u{640}';
const LAM: char = '\u{644}';
/// Each makes a ligature after lam. These follow one another from U+FEF5, isolated and final.
const ALEFS: [char; 4] = ['\u{622}', '\u{623}', '\u{625}', '\u{627}'];

/// A letter's first form, and how many it has.
fn forms(letter: char) -> (u32, u32) {
    match letter {
        '\u{621}'..='\u{64a}' => {
            let place = letter as usize - 0x621;
            (0xfe80 + FORMS[..place].iter().sum::<u32>(), FORMS[place])
        }
        '\u{67e}' => (0xfb56, 4),
        '\u{686}' => (0xfb7a, 4),
        '\u{698}' => (0xfb8a, 2),
        '\u{6a9}' => (0xfb8e, 4),
        '\u{6af}' => (0xfb92, 4),
        '\u{6cc}' => (0xfbfc, 4),
        _ => (0, 0),
    }
}

pub(super) fn joined(text: &str) -> String {
    let is_letter = |c: &char| !matches!(c, '\u{64b}'..='\u{65f}' | '\u{670}');
    let joins_next = |c: char| c == TATWEEL || forms(c).1 == 4;
    let joins_previous = |c: char| c == TATWEEL || forms(c).1 >= 2;
    let (mut out, mut previous, mut rest) = (String::new(), ' ', text.chars());
    while let Some(letter) = rest.next() {
        let ((first, count), next) = (forms(letter), rest.clone().next());
        let is_final = u32::from(joins_next(previous) && count >= 2);
        let alef = ALEFS.iter().position(|&alef| Some(alef) == next);
        let form = match alef.filter(|_| letter == LAM) {
            Some(alef) => {
                rest.next();
                0xfef5 + 2 * alef as u32 + is_final
            }
            None if count == 0 => letter.into(),
            None => {
                let goes_on =
                    count == 4 && rest.clone().find(is_letter).is_some_and(joins_previous);
                first + is_final + 2 * u32::from(goes_on)
            }
        };
        out.extend(char::from_u32(form));
        if is_letter(&letter) {
            previous = next
                .filter(|_| letter == LAM && alef.is_some())
                .unwrap_or(letter);
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_take_the_form_of_their_place() {
        // Salam: initial seen, the final lam-alef ligature, and isolated meem.
        assert_eq!(
            joined("\u{633}\u{644}\u{627}\u{645}"),
            "\u{feb3}\u{fefc}\u{fee1}"
        );
        // Bank: initial beh, medial noon and final kaf, with a vowel that joins nothing.
        assert_eq!(
            joined("\u{628}\u{64e}\u{646}\u{643} 1"),
            "\u{fe91}\u{64e}\u{fee8}\u{feda} 1"
        );
        assert_eq!(joined("\u{64a}"), "\u{fef1}");
    }
}
