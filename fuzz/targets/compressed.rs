#![no_main]

use std::sync::LazyLock;

use ode_fuzz::Victim;

static VICTIM: LazyLock<Victim> = LazyLock::new(|| Victim::new("compressed", ode::Encoding::Capnp, true));

libfuzzer_sys::fuzz_target!(init: LazyLock::force(&VICTIM), |bytes: &[u8]| VICTIM.read(bytes));
