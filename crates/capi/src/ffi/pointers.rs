//! The kinds of pointer parameter. Each is checked once, and then is a reference or a slice.

use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;

#[cfg(test)]
use super::Remark;
use super::{Argument, CType, Value};
use crate::failure::{Code, Failure, Result, invalid};

/// A type that the caller can own.
pub(crate) trait Handle: CType + 'static {
    #[cfg(test)]
    const FREE: &str;
}

/// The start of every struct of options.
#[repr(C)]
#[derive(Clone, Copy)]
pub(crate) struct Head {
    version: u32,
    p_next: *const c_void,
}

impl Head {
    pub(crate) const CURRENT: Self = Self { version: 1, p_next: std::ptr::null() };
}

/// It starts with a [`Head`].
pub(crate) trait OptionStruct: CType + Copy + 'static {
    fn usual() -> Self;
}

/// A byte of text.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(crate) struct Char(u8);

spelt!(Char, "char");

/// A text in an array that is not changed.
#[repr(transparent)]
pub(crate) struct TextItem(*const Char);

impl CType for TextItem {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        format!("char *const {name}")
    }
}

impl From<*const c_void> for Bytes {
    fn from(data: *const c_void) -> Self {
        Self(data)
    }
}

/// Fails for a pointer that cannot be valid.
pub(crate) fn usable<T>(pointer: *const T, name: &str) -> Result<*const T> {
    match pointer {
        _ if pointer.is_null() => Err(Failure::new(Code::NullArgument, "it is null").about(name)),
        _ if !pointer.is_aligned() => Err(invalid("it is not aligned").about(name)),
        _ => Ok(pointer),
    }
}

pub(crate) fn usable_array<T>(pointer: *const T, name: &str, count: usize) -> Result<*const T> {
    match count {
        0 => Ok(std::ptr::dangling()),
        _ if count > isize::MAX as usize / size_of::<T>() => Err(invalid("its count is absurd").about(name)),
        _ => usable(pointer, name),
    }
}

/// Defines a parameter type as a pointer, with its remark for the header and its check.
macro_rules! pointers {
    ($($(#[$meta:meta])* $name:ident$(<$generic:ident: $bound:path>)?($pointer:ty), $remark:expr,
        |$this:ident, $label:pat_param, $count:pat_param| -> $checked:ty $check:block)+) => {$(
        $(#[$meta])*
        #[repr(transparent)]
        pub(crate) struct $name$(<$generic>)?($pointer);

        impl$(<$generic: $bound + 'static>)? CType for $name$(<$generic>)? {
            #[cfg(test)]
            fn declare(name: &str) -> String {
                <$pointer>::declare(name)
            }

            #[cfg(test)]
            const REMARK: Remark = $remark;
        }

        impl$(<$generic: $bound + 'static>)? Argument for $name$(<$generic>)? {
            type Checked<'a> = $checked;

            unsafe fn check<'a>(self, $label: &'static str, $count: usize) -> Result<Self::Checked<'a>> {
                let $this = self.0;
                // SAFETY: each check follows the pointer only once it is not null, and then it is valid by the
                // contract.
                unsafe { $check }
            }
        }
    )+};
}

pointers! {
    /// UTF-8 that ends in a zero byte.
    Text(*const Char), Remark::None, |text, name, _| -> &'a str {
        let bytes = CStr::from_ptr(usable(text, name)?.cast::<c_char>());
        bytes.to_str().map_err(|_| invalid("it is not UTF-8").about(name))
    }
    /// The same, or null.
    MaybeText(*const Char), Remark::MayBeNull, |text, name, _| -> Option<&'a str> {
        (!text.is_null()).then(|| Text(text).check(name, 0)).transpose()
    }
    /// Several texts.
    Texts(*const TextItem), Remark::None, |texts, name, count| -> Vec<&'a str> {
        std::slice::from_raw_parts(usable_array(texts, name, count)?, count).iter().map(|item| Text(item.0).check(name, 0)).collect()
    }
    /// A value, or null.
    Maybe<T: Value>(*const T), Remark::MayBeNull, |value, name, _| -> Option<T::Rust> {
        (!value.is_null()).then(|| usable(value, name)?.read().check(name, 0)).transpose()
    }
    /// Values, which are converted.
    Array<T: Value>(*const T), Remark::None, |items, name, count| -> Vec<T::Rust> {
        let all = std::slice::from_raw_parts(usable_array(items, name, count)?, count);
        all.iter().enumerate().map(|(at, item)| item.to_rust().map_err(|error| error.about(&format!("{name}[{at}]")))).collect()
    }
    /// Bytes, which are used in place.
    Bytes(*const c_void), Remark::None, |bytes, name, count| -> &'a [u8] {
        Ok(std::slice::from_raw_parts(usable_array(bytes.cast::<u8>(), name, count)?, count))
    }
    /// Options, or null for the defaults.
    Options<T: OptionStruct>(*const T), Remark::MayBeNull, |options, name, _| -> T {
        match (!options.is_null()).then(|| usable(options, name).map(|pointer| pointer.cast::<Head>().read())).transpose()? {
            None => Ok(T::usual()),
            Some(Head { version: 1, p_next }) if p_next.is_null() => Ok(options.read()),
            Some(Head { version: 1, .. }) => Err(Failure::new(Code::Unsupported, "this release knows nothing for p_next").about(name)),
            Some(Head { version, .. }) => {
                Err(Failure::new(Code::VersionMismatch, format_args!("its version is {version}, and must be 1")).about(name))
            }
        }
    }
    /// Something that the library made.
    Ref<T: CType>(*const T), Remark::None, |handle, name, _| -> &'a T {
        Ok(&*usable(handle, name)?)
    }
    /// The same, to be changed. It is shared all the same, and guards itself.
    Mut<T: CType>(*mut T), Remark::None, |handle, name, _| -> &'a T {
        Ok(&*usable(handle, name)?)
    }
    /// A handle that the caller gives up, or null.
    Owned<T: Handle>(*mut T), Remark::Takes, |handle, name, _| -> Option<Given<'a, T>> {
        (!handle.is_null()).then(|| Ok(Given(&*usable(handle, name)?, handle))).transpose()
    }
    /// Where a result goes.
    Out<T: CType>(*mut T), Remark::None, |out, name, _| -> Slot<'a, T> {
        Ok(Slot(Some(&mut *usable(out, name)?.cast_mut().cast())))
    }
    /// The same, or null if it is not wanted.
    MaybeOut<T: CType>(*mut T), Remark::MayBeNull, |out, name, _| -> Slot<'a, T> {
        if out.is_null() { Ok(Slot(None)) } else { Out(out).check(name, 0) }
    }
    /// Where a new handle goes.
    New<T: Handle>(*mut *mut T), Remark::Gives(T::FREE), |out, name, _| -> Slot<'a, *mut T> {
        Out(out).check(name, 0)
    }
    /// Room for a list, or null to learn its length.
    Buffer<T: CType>(*mut T), Remark::MayBeNull, |items, name, count| -> Room<'a, T> {
        let room = |items: *const T| std::slice::from_raw_parts_mut(items.cast_mut().cast(), count);
        Ok(Room((!items.is_null()).then(|| usable_array(items, name, count).map(room)).transpose()?))
    }
}

/// A handle that is still alive, and that can be freed.
pub(crate) struct Given<'a, T>(pub(crate) &'a T, *mut T);

/// Frees a handle that the caller has given up.
pub(crate) fn free<T>(handle: Option<Given<T>>) -> Result<()> {
    if let Some(pointer) = handle.map(|given| given.1) {
        // SAFETY: every handle is made by `Slot::give`, and the caller does not use this one again.
        drop(unsafe { Box::from_raw(pointer) });
    }
    Ok(())
}

pub(crate) struct Slot<'a, T>(Option<&'a mut MaybeUninit<T>>);

impl<T> Slot<'_, T> {
    /// It returns a result only so that it can end a function.
    pub(crate) fn set(self, value: impl Into<T>) -> Result<()> {
        self.0.into_iter().zip([value.into()]).for_each(|(slot, value)| *slot = MaybeUninit::new(value));
        Ok(())
    }
}

impl<T> Slot<'_, *mut T> {
    pub(crate) fn give(self, value: T) -> Result<()> {
        self.set(Box::into_raw(Box::new(value)))
    }
}

pub(crate) struct Room<'a, T>(Option<&'a mut [MaybeUninit<T>]>);

impl<T> Room<'_, T> {
    /// Tells the number of `items`, and writes them if there is room for all.
    pub(crate) fn fill(
        self,
        count: Slot<usize>,
        items: impl IntoIterator<Item = impl Into<T>>,
    ) -> Result<()> {
        let items = Vec::from_iter(items);
        count.set(items.len())?;
        match self.0 {
            Some(room) if room.len() < items.len() => Err(Failure::new(
                Code::BufferTooSmall,
                format_args!("there is room for {} of {}", room.len(), items.len()),
            )),
            room => {
                room.into_iter()
                    .flatten()
                    .zip(items)
                    .for_each(|(slot, item)| *slot = MaybeUninit::new(item.into()));
                Ok(())
            }
        }
    }
}

impl<A> Room<'_, A> {
    /// Fills this and `other` with the two halves of each of `pairs`.
    pub(crate) fn fill_both<B>(
        self,
        other: Room<B>,
        count: Slot<usize>,
        pairs: impl Iterator<Item = (impl Into<A>, impl Into<B>)>,
    ) -> Result<()> {
        let (left, right): (Vec<_>, Vec<_>) = pairs.unzip();
        self.fill(count, left).and_then(|()| other.fill(Slot(None), right))
    }
}

impl Room<'_, Char> {
    pub(crate) fn print(self, size: Slot<usize>, text: impl ToString) -> Result<()> {
        self.fill(size, text.to_string().bytes().chain([0]).map(Char))
    }
}
