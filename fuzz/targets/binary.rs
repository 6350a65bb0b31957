#![no_main]

libfuzzer_sys::fuzz_target!(init: ode_fuzz::seed_brep("binary", "bbrep"), |bytes: &[u8]| {
    ode_fuzz::brep(bytes, breptools::Format::BINARY);
});
