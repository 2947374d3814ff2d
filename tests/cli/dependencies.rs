//! Findings that depend on a type being a package's, which no fixture can have.

use crate::sandbox::Sandbox;

#[test]
fn a_cast_to_the_projects_extension_of_a_packages_object_is_only_possible() {
    let text = "import type { Request } from 'web';
        interface SignedIn extends Request { user: { name: string } }
        export const name = (request: Request) => (request as SignedIn).user.name;
        interface Job { id: number }
        interface Owned extends Job { user: { name: string } }
        export const owner = (job: Job) => (job as Owned).user.name;
        const made: Request = { url: '/' };
        (made as SignedIn).user.name.trim();";
    let types = "export interface Request { url: string }";
    let project = Sandbox::new(&[("node_modules/web/index.d.ts", types), ("a.ts", text)]);
    let cast = |line| format!("a.ts:{line} warning unsound-downcast");
    project.lint("").finds(&[&cast(6), &cast(8)]);
    project.lint("--preset strict").finds(&[&cast(3), &cast(6), &cast(8)]);
}
