//! Every flag of the latest release still works.

mod common;

use common::Desk;

#[test]
fn every_released_flag_and_value_is_accepted() {
    let desk = Desk::new();
    desk.succeed(&["--version"]);
    let lines = include_str!("released-flags.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let (subcommands, words) = line.split_once(": ").unwrap();
        for subcommand in subcommands.split(' ') {
            for word in words.split(' ') {
                desk.succeed(&[subcommand, word, "--help"]);
            }
        }
    }
}

/// The test above rests on this.
#[test]
fn help_comes_only_after_the_words_before_it_are_accepted() {
    for [subcommand, word] in [
        ["fit", "--bye=1h"],
        ["fit", "--by=7min"],
        ["fit", "--json=yes"],
        ["fit", "--time"],
        ["new", "unknown"],
        ["unknown", "-h"],
    ] {
        let output = Desk::new().command(&[subcommand, word, "--help"]).output();
        assert_eq!(
            output.unwrap().status.code(),
            Some(2),
            "{subcommand} {word}"
        );
    }
}
