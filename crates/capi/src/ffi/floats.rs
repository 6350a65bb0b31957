//! The caller's floating-point environment.

/// While it lives, no floating-point exception is a trap. ODE's arithmetic relies on that, and OCCT applications often
/// turn traps on. Threads that start meanwhile inherit the quiet state.
#[repr(C, align(16))]
pub(crate) struct QuietFloats([u8; 128]);

#[cfg(unix)]
unsafe extern "C" {
    fn feholdexcept(environment: *mut QuietFloats) -> std::ffi::c_int;
    fn fesetenv(environment: *const QuietFloats) -> std::ffi::c_int;
}

impl QuietFloats {
    pub(crate) fn new() -> Self {
        let mut saved = Self([0; 128]);
        #[cfg(unix)]
        // SAFETY: the buffer is larger than any system's `fenv_t`, and aligned for it.
        unsafe {
            feholdexcept(&mut saved)
        };
        saved
    }
}

#[cfg(unix)]
impl Drop for QuietFloats {
    fn drop(&mut self) {
        // SAFETY: the buffer holds what `feholdexcept` saved.
        unsafe { fesetenv(self) };
    }
}
