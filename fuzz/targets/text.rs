#![no_main]

libfuzzer_sys::fuzz_target!(init: ode_fuzz::seed_brep("text", "brep"), |bytes: &[u8]| {
    ode_fuzz::brep(bytes, breptools::Format::TEXT);
});
