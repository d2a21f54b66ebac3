//! Damages a file at random, for tests that a reader never panics.

use fastrand::Rng;

/// Texts that are likely to upset a reader of numbers or of tables.
const INSERTS: [&str; 12] = ["0", "-", "e300", "e-300", "\"", ",", "\n", "NaN", "(", "é", "x", "9999999"];

/// Makes one to three changes. Each replaces a byte, cuts the file short, removes some bytes or inserts a text.
pub fn mutated(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut random = Rng::with_seed(seed);
    for _ in 0..random.usize(1..4) {
        let place = random.usize(..bytes.len());
        match random.u8(..5) {
            0 => bytes[place] = random.u8(..),
            1 => bytes.truncate(place + 1),
            2 => {
                // The last byte always stays, so the file never becomes empty.
                let end = (place + random.usize(..9)).min(bytes.len() - 1);
                bytes.drain(place..end);
            }
            _ => {
                let insert = random.choice(INSERTS).unwrap();
                bytes.splice(place..place, insert.bytes());
            }
        }
    }
    bytes
}
