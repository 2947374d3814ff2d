//! Leads from a project's build output back to its sources.

use std::path::{Path, PathBuf};

use crate::paths;
use crate::tsconfig::{TsConfig, TsConfigs};

const SOURCE_ENDINGS: [(&str, &[&str]); 6] = [
    (".d.ts", &[".ts", ".tsx"]),
    (".d.mts", &[".mts"]),
    (".d.cts", &[".cts"]),
    (".js", &[".ts", ".tsx"]),
    (".mjs", &[".mts"]),
    (".cjs", &[".cts"]),
];

/// The source of a file that is, or will be, written to some project's output folder.
pub fn source_of(configs: &TsConfigs, output: &Path) -> Option<(&'static TsConfig, PathBuf)> {
    mirrors(configs, output).find_map(|(config, mirror)| {
        let mirror = mirror.to_str()?;
        let (stem, endings) = SOURCE_ENDINGS
            .iter()
            .find_map(|(ending, sources)| Some((mirror.strip_suffix(ending)?, sources)))?;
        let source = endings.iter().find_map(|it| paths::real_file(format!("{stem}{it}").as_ref()));
        Some((config, source?))
    })
}

/// Whether a build would create this folder.
pub fn is_output_folder(configs: &TsConfigs, folder: &Path) -> bool {
    mirrors(configs, folder).any(|(_, mirror)| mirror.is_dir())
}

/// The places among the sources that correspond to a place in an output folder.
fn mirrors(
    configs: &TsConfigs,
    output: &Path,
) -> impl Iterator<Item = (&'static TsConfig, PathBuf)> {
    let is_own = !paths::is_in_node_modules(output);
    let nearest = is_own.then(|| configs.nearest(paths::folder_of(output))).flatten();
    nearest.into_iter().flat_map(|head| configs.family(head)).flat_map(move |&config| {
        let folder = config.outputs.iter().find(|folder| paths::is_inside(output, folder));
        let inside = folder.and_then(|folder| output.strip_prefix(folder).ok());
        inside.into_iter().flat_map(move |inside| {
            source_roots(config).into_iter().map(move |root| (config, root.join(inside)))
        })
    })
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
