//! `cargo topo`.

fn main() -> std::process::ExitCode {
    cargo_topo::main()
}
