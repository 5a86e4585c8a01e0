//! From bytes to text with `\n` line ends.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};

/// The text is UTF-8, or UTF-16 after its byte-order mark. Bytes that are neither become U+FFFD, which does no
/// harm until a value that has one is [used](check_decoded). `size` is about how many bytes there are.
pub fn decode(bytes: impl Read, size: usize) -> io::Result<String> {
    let mut text = String::with_capacity(size + 1);
    DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding_rs::UTF_8))
        .bom_override(true)
        .strip_bom(true)
        .build(bytes)
        .read_to_string(&mut text)?;
    Ok(with_plain_line_ends(text))
}

/// Refuses a value with bytes that did not decode.
pub fn check_decoded(text: &str) -> Result<(), String> {
    if text.contains(char::REPLACEMENT_CHARACTER) {
        return Err(format!(
            "`{}` has a character that could not be read: save the file as UTF-8, which a spreadsheet calls \"CSV UTF-8\"",
            crate::words::printable(text).chars().take(60).collect::<String>()
        ));
    }
    Ok(())
}

/// Carriage returns before a line feed go, and any other ends a line. So does the end mark of DOS. A record may be
/// a gigabyte, so this is done in place.
fn with_plain_line_ends(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut next = 0;
    for byte in bytes.iter_mut().rev() {
        // A return that is left in the text is one to drop.
        let precedes_feed = next == b'\n' || next == b'\r';
        next = *byte;
        if *byte == 0x1a || (*byte == b'\r' && !precedes_feed) {
            *byte = b'\n';
            next = 0;
        }
    }
    bytes.retain(|&byte| byte != b'\r');
    String::from_utf8(bytes).expect("only ASCII was changed")
}
