#[global_allocator]
static ALLOCATOR: dors::cli::Allocator = dors::cli::Allocator;

fn main() -> std::process::ExitCode {
    dors::cli::solve::dors::main()
}
