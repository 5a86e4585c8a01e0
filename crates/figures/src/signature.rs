//! The mark in each file that says that hfsweep drew it, and whether it has been edited since.

/// Every artifact carries this.
pub const SIGNATURE: &str = "Drawn by hfsweep";
/// A figure has it with room for a checksum after it.
pub const UNSEALED: &str = "Drawn by hfsweep 00000000";
const DIGITS: usize = 8;
/// In a PNG, this comes before the signature, and a checksum of the two follows it.
const PNG_CHUNK: &[u8] = b"tEXtComment\0";
const PNG_CHECKSUM_BYTES: usize = 4;

pub fn is_artifact(bytes: &[u8]) -> bool {
    find(bytes).is_some()
}

/// Whether a file is a figure that is still as it was drawn.
pub fn is_unedited(bytes: &[u8]) -> bool {
    due_checksum(bytes).is_some_and(|(start, due)| bytes[start..].starts_with(due.as_bytes()))
}

/// Writes its checksum into a file that has [`UNSEALED`].
pub fn seal(bytes: &mut [u8]) {
    let Some((start, due)) = due_checksum(bytes) else { return };
    let end = start + DIGITS;
    bytes[start..end].copy_from_slice(due.as_bytes());
    if bytes.starts_with(b"\x89PNG") {
        let chunk = crc32fast::hash(&bytes[end - UNSEALED.len() - PNG_CHUNK.len()..end]);
        bytes[end..end + PNG_CHECKSUM_BYTES].copy_from_slice(&chunk.to_be_bytes());
    }
}

fn find(bytes: &[u8]) -> Option<usize> {
    bytes.windows(SIGNATURE.len()).position(|window| window == SIGNATURE.as_bytes())
}

/// Where the digits start, and what they should be. They cover all but the bytes that sealing may change.
fn due_checksum(bytes: &[u8]) -> Option<(usize, String)> {
    let start = find(bytes)? + UNSEALED.len() - DIGITS;
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(bytes.get(..start)?);
    hasher.update(bytes.get(start + DIGITS + PNG_CHECKSUM_BYTES..)?);
    Some((start, format!("{:08x}", hasher.finalize())))
}
