//! How values cross the boundary, and how they are spelt in C.

#[macro_use]
mod declare;
mod floats;
mod pointers;

pub(crate) use self::floats::QuietFloats;
pub(crate) use self::pointers::*;
use crate::failure::Result;

/// A type that has a name in C.
pub(crate) trait CType {
    /// The declaration of `name` as this type.
    #[cfg(test)]
    fn declare(name: &str) -> String;

    /// What a function's comment must say of a parameter of this type.
    #[cfg(test)]
    const REMARK: Remark = Remark::None;
}

#[cfg(test)]
pub(crate) enum Remark {
    None,
    MayBeNull,
    /// The caller gets a handle, to be freed by this function.
    Gives(&'static str),
    Takes,
}

/// A parameter, and what a function's body sees of it.
pub(crate) trait Argument: CType {
    type Checked<'a>;

    /// `count` is the number that comes with an array.
    ///
    /// # Safety
    ///
    /// A pointer that is not null must be valid as the header says, for `'a`.
    unsafe fn check<'a>(self, name: &'static str, count: usize) -> Result<Self::Checked<'a>>;
}

/// A type that is passed by value, and what it stands for.
pub(crate) trait Value: CType + Copy + 'static {
    type Rust;

    fn to_rust(self) -> Result<Self::Rust>;
}

impl<T: Value> Argument for T {
    type Checked<'a> = T::Rust;

    unsafe fn check<'a>(self, name: &'static str, _: usize) -> Result<Self::Checked<'a>> {
        self.to_rust().map_err(|error| error.about(name))
    }
}

macro_rules! numbers {
    ($($type:ty: $name:literal),+) => {$(
        spelt!($type, $name);

        impl Value for $type {
            type Rust = Self;

            fn to_rust(self) -> Result<Self> {
                Ok(self)
            }
        }
    )+};
}

numbers!(u8: "uint8_t", i32: "int32_t", u32: "uint32_t", u64: "uint64_t", i64: "int64_t", usize: "size_t", f32: "float", f64: "double");
spelt!(std::ffi::c_void, "void");

impl<T: CType> CType for *const T {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        format!("const {}", T::declare(&format!("*{name}")))
    }
}

impl<T: CType> CType for *mut T {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        T::declare(&format!("*{name}"))
    }
}

impl<T: CType, const N: usize> CType for [T; N] {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        T::declare(&format!("{name}[{N}]"))
    }
}
