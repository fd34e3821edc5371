fn main() -> std::process::ExitCode {
    dors::cli::policy::main()
}
