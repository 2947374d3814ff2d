#![allow(dead_code)]
mod project;
mod terminal;
mod commands {
    pub mod assignable;
}
#[derive(clap::Parser)]
enum C {
    Assignable(commands::assignable::Args),
}
fn main() -> std::process::ExitCode {
    let C::Assignable(a) = clap::Parser::parse();
    commands::assignable::run(&a).unwrap_or_else(|e| {
        terminal::error(&format!("{e:#}"));
        2.into()
    })
}
