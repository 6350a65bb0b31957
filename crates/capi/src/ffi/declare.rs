//! The macros that declare an item to Rust and to C at once.

macro_rules! spelt {
    ($type:ty, $name:expr) => {
        impl $crate::ffi::CType for $type {
            #[cfg(test)]
            fn declare(name: &str) -> String {
                format!("{} {name}", $name)
            }
        }
    };
}

/// Functions. `items[count]: T` is a pointer and its number of elements. A body runs only if every argument is sound.
macro_rules! functions {
    ($($(#[doc = $doc:literal])+ fn $function:ident($($name:ident $([$count:ident])?: $type:ty),* $(,)?) $body:block)+) => {
        $(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $function($($name: $type $(, $count: usize)?),*) -> $crate::status::OdeStatus {
                $crate::status::guard(stringify!($function), || {
                    $(
                        // SAFETY: the header binds the caller to pass pointers that are null or valid during the call.
                        #[allow(unused_mut, reason = "only some arguments are changed")]
                        let mut $name = unsafe { $crate::ffi::Argument::check($name, stringify!($name), 0 $(| $count)?) }?;
                    )*
                    $body
                })
            }
        )+

        #[cfg(test)]
        pub(crate) fn functions() -> Vec<String> {
            use $crate::header::{function, parameter};
            vec![$(function(&[$($doc),+], stringify!($function), &[
                $(parameter::<$type>(stringify!($name)) $(, parameter::<usize>(stringify!($count)))?),*
            ])),+]
        }
    };
}

/// Plain structs.
macro_rules! structs {
    ($($(#[doc = $doc:literal])+ struct $name:ident { $($(#[doc = $note:literal])* $field:ident: $type:ty),+ $(,)? })+) => {
        $(
            $(#[doc = $doc])+
            #[repr(C)]
            #[derive(Clone, Copy)]
            pub(crate) struct $name {
                $($(#[doc = $note])* pub(crate) $field: $type),+
            }

            spelt!($name, stringify!($name));
        )+

        #[cfg(test)]
        pub(crate) fn structs() -> Vec<String> {
            use $crate::ffi::CType;
            vec![$($crate::header::structure(&[$($doc),+], stringify!($name), &[$((&[$($note),*], <$type>::declare(stringify!($field)))),+])),+]
        }
    };
}

/// Structs of options. Each starts with a version and a `p_next`, and all zero is the default of every other field.
macro_rules! options {
    ($($(#[doc = $doc:literal])+ struct $name:ident, $init:ident { $($(#[doc = $note:literal])+ $field:ident: $type:ty),+ $(,)? })+) => {
        $(
            $(#[doc = $doc])+
            #[repr(C)]
            #[derive(Clone, Copy)]
            pub(crate) struct $name {
                head: $crate::ffi::Head,
                $($(#[doc = $note])+ $field: $type),+
            }

            spelt!($name, stringify!($name));

            impl $crate::ffi::OptionStruct for $name {
                fn usual() -> Self {
                    Self { head: $crate::ffi::Head::CURRENT, $($field: Default::default()),+ }
                }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $init(options: $crate::ffi::Out<$name>) -> $crate::status::OdeStatus {
                // SAFETY: the header binds the caller to pass a pointer that is null or valid during the call.
                let options = unsafe { $crate::ffi::Argument::check(options, "options", 0) };
                $crate::status::guard(stringify!($init), || options?.set(<$name as $crate::ffi::OptionStruct>::usual()))
            }
        )+

        #[cfg(test)]
        pub(crate) fn options() -> Vec<String> {
            use $crate::ffi::CType;
            vec![$($crate::header::options(&[$($doc),+], stringify!($name), stringify!($init), &[
                $((&[$($note),+], <$type>::declare(stringify!($field)))),+
            ])),+]
        }
    };
}

/// Numbered choices, each with the Rust value that it stands for. A number that is none of them is refused, and a
/// Rust value that has none becomes 0.
macro_rules! choices {
    ($($(#[doc = $doc:literal])+ $name:ident of $rust:ty { $($(#[doc = $note:literal])* $constant:ident = $number:literal => $value:expr),+ $(,)? })+) => {
        $(
            $(#[doc = $doc])+
            #[repr(transparent)]
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub(crate) struct $name(pub(crate) u32);

            spelt!($name, stringify!($name));

            impl $crate::ffi::Value for $name {
                type Rust = $rust;

                fn to_rust(self) -> $crate::failure::Result<$rust> {
                    match self.0 {
                        $($number => Ok($value),)+
                        other => Err($crate::failure::invalid(format_args!("{other} is no {}", stringify!($name)))),
                    }
                }
            }

            impl From<$rust> for $name {
                fn from(value: $rust) -> Self {
                    Self([$(($number, $value)),+].into_iter().find(|choice| choice.1 == value).map_or(0, |choice| choice.0))
                }
            }
        )+

        #[cfg(test)]
        pub(crate) fn choices() -> Vec<String> {
            vec![$($crate::header::choice(&[$($doc),+], stringify!($name), &[$((&[$($note),*], stringify!($constant), $number)),+])),+]
        }
    };
}

/// Types that C sees only through pointers.
macro_rules! handles {
    ($($name:ident freed by $free:ident),+) => {$(
        spelt!($name, stringify!($name));

        impl $crate::ffi::Handle for $name {
            #[cfg(test)]
            const FREE: &str = stringify!($free);
        }
    )+};
}

/// Defines the type of a callback that may be null. Each has the user's data first.
macro_rules! callbacks {
    ($($name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)+) => {$(
        #[repr(transparent)]
        #[derive(Clone, Copy, Default)]
        pub(crate) struct $name(Option<unsafe extern "C" fn(*mut std::ffi::c_void, $($type),*) -> $result>);

        impl $crate::ffi::CType for $name {
            #[cfg(test)]
            fn declare(name: &str) -> String {
                let parameters = [<*mut std::ffi::c_void>::declare("user_data"), $(<$type>::declare(stringify!($parameter))),*];
                <$result>::declare(&format!("(*{name})({})", parameters.join(", ")))
            }
        }
    )+};
}
