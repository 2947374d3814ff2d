//! A workspace gives back all that it takes. The allocator counts for the whole process, so this
//! binary has one test.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicIsize, Ordering};

use soundcheck_project::{Request, Workspace};
use soundcheck_symbols::Name;

struct Counting;

static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);

// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.fetch_add(layout.size() as isize, Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size() as isize, Ordering::Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The least growth in any of five rounds. A leak shows in each, whereas threads that are still
/// ending and tables that double show only in some.
fn growth_per_round(steps: usize, mut step: impl FnMut(usize)) -> isize {
    let round = |round: usize| {
        let before = LIVE_BYTES.load(Ordering::Relaxed);
        (0..steps).for_each(|index| step(round * steps + index));
        LIVE_BYTES.load(Ordering::Relaxed) - before
    };
    Vec::from_iter((0..5).map(round)).into_iter().min().unwrap()
}

fn write_project(folder: &Path) {
    let padding = format!("// {}\n", "-".repeat(20_000));
    let module = format!("import {{ Shape }} from 'kit';\nexport type T = Shape[];\n{padding}");
    for (path, text) in [
        ("tsconfig.json", format!("{padding}{{ \"compilerOptions\": {{ \"lib\": [\"es5\"] }} }}")),
        ("a.ts", module.clone()),
        ("b.ts", module),
        ("node_modules/kit/package.json", format!("{{ \"name\": {:?} }}", padding)),
        ("node_modules/kit/index.d.ts", format!("export interface Shape {{}}\n{padding}")),
        ("node_modules/typescript/package.json", "{ \"version\": \"6.0.0\" }".to_owned()),
        ("node_modules/typescript/lib/lib.es5.d.ts", format!("interface Array<T> {{}}\n{padding}")),
    ] {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), text).unwrap();
    }
}

fn check(workspace: &Workspace) {
    let run =
        workspace.check(|checker, target| checker.top_level_type(target.file, Name::new("T")));
    assert!(
        run.results.len() >= 2 && run.problems.is_empty() && run.notices.lines(true).is_empty()
    );
}

#[test]
fn loading_editing_and_dropping_leave_no_memory_behind() {
    let folder = tempfile::tempdir().unwrap();
    write_project(folder.path());
    let load = || {
        let request = Request { threads: 2.try_into().ok(), ..Request::new(folder.path()) };
        Workspace::load(request).unwrap()
    };
    // A leak of a hundred bytes in each step would reach these limits.
    let growth = growth_per_round(20, |_| check(&load()));
    assert!(growth < 2_000, "20 loads kept {growth} bytes");

    let (mut workspace, text) = (load(), fs::read_to_string(folder.path().join("a.ts")).unwrap());
    let growth = growth_per_round(200, |step| {
        let import = if step % 4 == 0 { "import './b';\n" } else { "" };
        workspace.set_text("a.ts".as_ref(), Some(format!("{import}{text}// {step}")));
        if step % 10 == 0 {
            workspace.set_text("new.ts".as_ref(), (step % 20 == 0).then(|| text.clone()));
        }
        check(&workspace);
    });
    assert!(growth < 20_000, "200 edits kept {growth} bytes");
}
