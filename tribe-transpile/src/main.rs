//! The `tribe` command.

fn main() -> std::process::ExitCode {
    tribe_transpile::cli::main()
}
