//! The benchmark's floor: reads and parses every TypeScript file under a folder, and prints how many there were.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use rayon::prelude::*;
use swc_common::BytePos;
use swc_ecma_parser::{Parser, StringInput, Syntax, TsSyntax};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<()> {
    let folder = std::env::args().nth(1).context("usage: floor FOLDER")?;
    let mut files: Vec<PathBuf> = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).build() {
        let path = entry?.into_path();
        if path
            .extension()
            .is_some_and(|ending| ["ts", "tsx", "mts", "cts"].iter().any(|known| ending == *known))
        {
            files.push(path);
        }
    }
    files
        .par_iter()
        .try_for_each(|path| parse(path).with_context(|| path.display().to_string()))?;
    println!("{}", files.len());
    Ok(())
}

fn parse(path: &Path) -> Result<()> {
    let text = std::fs::read_to_string(path)?;
    let name = path.to_string_lossy();
    let syntax = TsSyntax {
        tsx: name.ends_with(".tsx"),
        dts: name.ends_with(".d.ts"),
        decorators: true,
        ..TsSyntax::default()
    };
    let input = StringInput::new(&text, BytePos(1), BytePos(1 + u32::try_from(text.len())?));
    let module = Parser::new(Syntax::Typescript(syntax), input, None).parse_module();
    module.map(drop).map_err(|error| anyhow!("{}", error.kind().msg()))
}
