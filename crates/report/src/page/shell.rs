//! What every page has around its body.

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(super) fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                // The browser itself then holds the page to its promise.
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                // By lines, so that a checkout with other line ends builds the same page.
                style { @for rule in include_str!("style.css").lines() { "\n" (PreEscaped(rule)) } }
            }
            body { main { h1 { (title) } "\n" (body) } }
        }
    };
    page.into_string() + "\n"
}
