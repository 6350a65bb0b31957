use sha2::{Digest, Sha256};

/// Receives the fields of a value.
pub trait Sink {
    /// A kind, a flag or a length.
    fn word(&mut self, word: u64);
    /// Numbers that a tolerance applies to.
    fn reals(&mut self, reals: &[f64]);
    /// Little-endian numbers that must match exactly.
    fn bytes(&mut self, bytes: &[u8]);
}

/// A value that can list every field that makes it what it is.
pub trait Content {
    /// Gives the fields to `sink`. The kind comes before what depends on it, and a length before its list,
    /// so that different values never give the same sequence.
    fn describe(&self, sink: &mut impl Sink);
}

impl Content for () {
    fn describe(&self, _: &mut impl Sink) {}
}

impl Content for f64 {
    fn describe(&self, sink: &mut impl Sink) {
        sink.reals(&[*self]);
    }
}

impl<T: Content + ?Sized> Content for &T {
    fn describe(&self, sink: &mut impl Sink) {
        (**self).describe(sink);
    }
}

impl<T: Content> Content for Option<T> {
    fn describe(&self, sink: &mut impl Sink) {
        sink.word(self.is_some().into());
        self.iter().for_each(|value| value.describe(sink));
    }
}

impl<A: Content, B: Content> Content for (A, B) {
    fn describe(&self, sink: &mut impl Sink) {
        self.0.describe(sink);
        self.1.describe(sink);
    }
}

/// Roughly how many bytes `value` takes in binary. It reads no list, so it is quick.
pub fn size(value: &(impl Content + ?Sized)) -> usize {
    struct Size(usize);
    impl Sink for Size {
        fn word(&mut self, _: u64) {
            self.0 += 1;
        }
        fn reals(&mut self, reals: &[f64]) {
            self.0 += size_of_val(reals);
        }
        fn bytes(&mut self, bytes: &[u8]) {
            self.0 += bytes.len();
        }
    }
    let mut size = Size(0);
    value.describe(&mut size);
    size.0
}

/// The SHA-256 of `value`'s exact content. It is the same in every process and on every little-endian machine.
pub fn digest(value: &(impl Content + ?Sized)) -> [u8; 32] {
    struct Sha(Sha256);
    impl Sink for Sha {
        fn word(&mut self, word: u64) {
            self.0.update(word.to_le_bytes());
        }
        fn reals(&mut self, reals: &[f64]) {
            reals.iter().for_each(|real| self.word(real.to_bits()));
        }
        fn bytes(&mut self, bytes: &[u8]) {
            self.0.update(bytes);
        }
    }
    let mut sha = Sha(Sha256::new());
    value.describe(&mut sha);
    sha.0.finalize().into()
}
