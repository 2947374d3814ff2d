use std::path::Path;

use crate::sandbox::{Outcome, Sandbox, soundcheck};

const FINDINGS: [&str; 6] = [
    "src/card-gateway.ts:4 error method-bivariance",
    "src/checkout.ts:15 error mutable-covariance",
    "src/checkout.ts:18 error excess-property-typo",
    "src/checkout.ts:20 error orphaned-this",
    "src/ids.ts:1 error unused-type-parameter",
    "src/payments.ts:14 warning unsound-downcast",
];

const SHOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shop");

#[test]
fn the_shop_shows_its_hazards() {
    Outcome::of(&mut soundcheck(Path::new(SHOP), "--format json")).exits(1).finds(&FINDINGS);
}

#[test]
fn the_shop_shows_the_same_hazards_with_no_typescript_installed() {
    Sandbox::copy_of(Path::new(SHOP)).lint("").exits(1).finds(&FINDINGS);
}
