//! From the host's name for a module to the path that reports and the index use.

use soundcheck_index::paths::AbsolutePath;

use crate::Input;

/// Stands in where the host was given code with no file name.
const UNNAMED: &str = "input.ts";

/// Whether a module is the user's own TypeScript.
pub fn is_checked(file_name: &str) -> bool {
    let name = without_query(file_name);
    [".ts", ".tsx", ".mts", ".cts"].iter().any(|ending| name.ends_with(ending))
        && !name.split(['/', '\\']).any(|part| part == "node_modules")
}

fn without_query(file_name: &str) -> &str {
    let last_part = file_name.rfind(['/', '\\']).unwrap_or(0);
    file_name[last_part..].find('?').map_or(file_name, |query| &file_name[..last_part + query])
}

/// The paths that the module may have, the most likely first. There is at least one.
pub fn candidates(input: &Input, working_folder: &AbsolutePath) -> Vec<String> {
    let name = without_query(input.file_name.unwrap_or(UNNAMED));
    if !input.is_turbopack {
        return vec![working_folder.spell(name)];
    }
    // Turbopack names files from a root that may lie above the working folder.
    let from_root = |root: AbsolutePath| root.join(name).relative_to(working_folder);
    let mut paths: Vec<_> = working_folder.ancestors().map(from_root).collect();
    // `apps/web/page.ts` seen from `apps/web` is `page.ts` sooner than `apps/web/page.ts`.
    paths.sort_by_key(|path| (path.starts_with("../"), path.len()));
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_users_typescript_is_checked() {
        for name in ["a.ts", "/b/a.tsx?v=1", r"\\?\C:\a.mts", "my_node_modules/a.cts"] {
            assert!(is_checked(name), "{name}");
        }
        for name in ["a.js", "a.vue?lang.ts", "/b/node_modules/c/a.ts", r"C:\node_modules\a.ts"] {
            assert!(!is_checked(name), "{name}");
        }
    }

    #[test]
    fn a_project_root_may_be_any_folder_above() {
        let paths = |name| {
            let input = Input {
                file_name: Some(name),
                is_turbopack: true,
                text: "",
                options: None,
                working_folder: "/repo/apps/web",
                mount: "".as_ref(),
            };
            candidates(&input, &AbsolutePath::new(input.working_folder))
        };
        assert_eq!(paths("app/page.tsx")[0], "app/page.tsx");
        assert_eq!(paths("apps/web/app/page.tsx")[0], "app/page.tsx");
        assert!(paths("packages/ui/a.ts").contains(&"../../packages/ui/a.ts".to_owned()));
    }
}
