//! The `hedonash` command.

fn main() -> std::process::ExitCode {
    hedonash::cli::main()
}
