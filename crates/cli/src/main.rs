//! The `fuzzyq` command.

fn main() -> std::process::ExitCode {
    fuzzyq_cli::main(std::env::args_os()).into()
}
