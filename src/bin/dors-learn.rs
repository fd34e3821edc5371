fn main() -> std::process::ExitCode {
    dors::cli::learn::main()
}
