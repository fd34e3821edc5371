fn main() -> std::process::ExitCode {
    dors::cli::ground::main()
}
