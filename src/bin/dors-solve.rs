fn main() -> std::process::ExitCode {
    dors::cli::solve::main()
}
