//! GlobalIds. Each is a UUID made from a hash (version 8 of RFC 9562), in the 22 digits of IFC's base 64.

use part21::write::{Text, Value};
use sha2::{Digest, Sha256};

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

#[derive(Clone, Copy)]
pub(super) struct GlobalId([u8; 16]);

impl GlobalId {
    pub(super) fn of_model(identity: &[u8]) -> Self {
        Self([0; 16]).derived(b"model", identity)
    }

    /// That of something which belongs to this one, such as the relation to its parts.
    pub(super) fn of_role(self, role: &str) -> Self {
        self.derived(b"role", role.as_bytes())
    }

    /// That of the use in this one which has these bits as its UID.
    pub(super) fn of_use(self, uid: u64) -> Self {
        self.derived(b"use", &uid.to_be_bytes())
    }

    fn derived(self, kind: &[u8], key: &[u8]) -> Self {
        let digest = Sha256::new().chain_update(self.0).chain_update(kind).chain_update(key).finalize();
        let mut bytes: [u8; 16] = std::array::from_fn(|index| digest[index]);
        // The version, and the variant.
        bytes[6] = bytes[6] & 0x0f | 0x80;
        bytes[8] = bytes[8] & 0x3f | 0x80;
        Self(bytes)
    }
}

impl Value for GlobalId {
    fn write(&self, text: &mut Text) {
        let number = u128::from_be_bytes(self.0);
        let digit = |place: u32| char::from(DIGITS[(number >> (6 * place)) as usize % DIGITS.len()]);
        String::from_iter((0..22).rev().map(digit)).write(text);
    }
}
