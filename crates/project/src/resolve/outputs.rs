//! Leads from a project's build output back to its sources.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::lookup::split_ending;
use crate::disk::Disk;
use crate::paths;
use crate::tsconfig::{TsConfig, TsConfigs};

/// Where bundlers write by custom, and the folders that they make inside for each format.
const OUTPUT_FOLDERS: [&str; 4] = ["dist", "build", "lib", "out"];
const FORMAT_FOLDERS: [&str; 6] = ["esm", "es", "cjs", "commonjs", "types", "src"];

/// The source of a file that is, or will be, written to some project's output folder.
pub fn source_of(
    disk: &Disk,
    configs: &TsConfigs,
    output: &Path,
) -> Option<(Arc<TsConfig>, PathBuf)> {
    let nearest = nearest(configs, output)?;
    let all = configs.with_references(&nearest);
    all.iter().find_map(|config| Some((config.clone(), source_under(disk, config, output)?)))
}

/// Like [`source_of`] for a file that is absent. The build may use another tsconfig, or a bundler.
pub fn unbuilt_source(disk: &Disk, configs: &TsConfigs, output: &Path) -> Option<PathBuf> {
    if paths::is_in_node_modules(output) {
        return None;
    }
    let by_sibling = || {
        let siblings = configs.siblings(&nearest(configs, output)?);
        siblings.iter().find_map(|config| source_under(disk, config, output))
    };
    (source_of(disk, configs, output).map(|(_, source)| source))
        .or_else(by_sibling)
        .or_else(|| customary_source(disk, output))
}

fn nearest(configs: &TsConfigs, output: &Path) -> Option<Arc<TsConfig>> {
    (!paths::is_in_node_modules(output)).then(|| configs.nearest(paths::folder_of(output)))?
}

fn source_under(disk: &Disk, config: &TsConfig, output: &Path) -> Option<PathBuf> {
    let folder = config.outputs.iter().find(|folder| paths::is_inside(output, folder))?;
    let (stem, ending) = split_ending(output.strip_prefix(folder).ok()?.to_str()?)?;
    let endings: &[&str] = match ending {
        ".d.ts" | ".js" => &[".ts", ".tsx"],
        ".d.mts" | ".mjs" => &[".mts"],
        ".d.cts" | ".cjs" => &[".cts"],
        _ => return None,
    };
    source_roots(config).iter().find_map(|root| first_file(disk, root, stem, endings))
}

/// `dist/esm/a.d.mts` in a package comes from its `src/a.ts`.
fn customary_source(disk: &Disk, output: &Path) -> Option<PathBuf> {
    let package = disk.package_scope(paths::folder_of(output))?;
    let inside = paths::display(output, &package.folder);
    let (folder, mut rest) = inside.split_once('/')?;
    if !OUTPUT_FOLDERS.contains(&folder) || disk.is_folder(&package.folder.join(folder)) {
        return None;
    }
    loop {
        let endings = [".ts", ".tsx", ".mts", ".cts"];
        let found = first_file(disk, &package.folder.join("src"), split_ending(rest)?.0, &endings);
        match rest.split_once('/') {
            Some((format, inner)) if found.is_none() && FORMAT_FOLDERS.contains(&format) => {
                rest = inner;
            }
            _ => return found,
        }
    }
}

fn first_file(disk: &Disk, folder: &Path, stem: &str, endings: &[&str]) -> Option<PathBuf> {
    let mut candidates = endings.iter().map(|ending| paths::join(folder, &[stem, ending].concat()));
    candidates.find_map(|path| disk.real_file(&path))
}

/// Without `rootDir`, the root is the tsconfig's folder or, before version 6, the folder that
/// the sources have in common.
fn source_roots(config: &TsConfig) -> Vec<PathBuf> {
    if let Some(root) = config.layer.path("rootDir") {
        return vec![root];
    }
    let sources = || config.files().iter().filter(|file| !paths::is_declaration(file));
    let common = sources().next().and_then(|first| {
        first
            .ancestors()
            .skip(1)
            .find(|folder| sources().all(|file| paths::is_inside(file, folder)))
    });
    [config.folder.as_path()].into_iter().chain(common).map(Path::to_owned).collect()
}
