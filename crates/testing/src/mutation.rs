//! Damages a file at random.

pub fn mutated(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        match random.u8(..5) {
            0 => bytes[at] = random.u8(..),
            1 => bytes.truncate(at + 1),
            2 => {
                bytes.drain(at..(at + random.usize(..9)).min(bytes.len() - 1));
            }
            _ => {
                let insert = random
                    .choice(["0", "-", "e300", "e-300", "\"", ",", "\n", "NaN", "(", "é", "x", "9999999"])
                    .unwrap();
                bytes.splice(at..at, insert.bytes());
            }
        }
    }
    bytes
}
