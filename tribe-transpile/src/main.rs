//! The `tribe` command.

/// The compiler spends a third of its time in the system's allocator otherwise.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tribe_transpile::cli::main()
}
