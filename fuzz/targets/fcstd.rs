#![no_main]

libfuzzer_sys::fuzz_target!(init: ode_fuzz::freecad::seed(), |bytes: &[u8]| ode_fuzz::freecad::read(bytes));
