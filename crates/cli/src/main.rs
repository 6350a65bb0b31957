//! The `ode` executable.

fn main() -> std::process::ExitCode {
    ode_cli::main(std::env::args_os()).into()
}
