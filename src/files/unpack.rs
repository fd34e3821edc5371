//! Compressed input, known by its first bytes and unpacked as it is read.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// bzip2 opens with letters, as a program may. Only the mark of its first block tells them apart.
const SIGNATURE_BYTES: u64 = 10;

/// Of one input, unpacked. It keeps every offset into a program's arenas within 32 bits.
pub const MOST_BYTES: u64 = 1 << 32;

pub fn check_size(bytes: u64) -> io::Result<()> {
    if bytes >= MOST_BYTES {
        return Err(io::Error::other("it passes the limit of 4 GiB"));
    }
    Ok(())
}

/// What `input` holds if it is a gzip, xz, bzip2 or zstd archive, or several of one kind in a row. Else `input` itself.
pub fn unpacked<'a>(mut input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    (&mut input).take(SIGNATURE_BYTES).read_to_end(&mut start)?;
    if start.len() < 2 {
        return Ok(Box::new(Cursor::new(start)));
    }
    let whole: Box<dyn Read> = Box::new(Cursor::new(start.clone()).chain(input));
    let (format, decoder): (_, Box<dyn Read>) = match &start[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(whole))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            let decoder = lzma_rust2::XzReader::new(BufReader::new(whole), true);
            ("xz", Box::new(decoder))
        }
        [b'B', b'Z', b'h', _, mark @ ..] if mark == b"1AY&SY" || mark == b"\x17rE8P\x90" => {
            ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(whole)))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let (input, frame) = (BufReader::new(whole), FrameDecoder::new());
            ("zstd", Box::new(ZstdFrames { input, frame }))
        }
        _ => return Ok(whole),
    };
    Ok(Box::new(Archive { format, decoder }))
}

/// Puts a decoder's complaints in the user's words.
struct Archive<'a> {
    format: &'static str,
    decoder: Box<dyn Read + 'a>,
}

impl Read for Archive<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                return error;
            }
            let format = self.format;
            let message = format!("the {format} archive is damaged or cut short ({error})");
            io::Error::new(io::ErrorKind::InvalidData, message)
        })
    }
}

/// ruzstd decodes one frame, and leaves its checksum and the next frame to the caller.
struct ZstdFrames<R> {
    input: R,
    frame: FrameDecoder,
}

impl<R: BufRead> ZstdFrames<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.input) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped = io::copy(&mut (&mut self.input).take(length.into()), &mut io::sink());
                if skipped? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
                Ok(())
            }
            result => result.map_err(io::Error::other),
        }
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                let decoded = self.frame.decode_blocks(&mut self.input, one_block);
                decoded.map_err(io::Error::other)?;
                continue;
            }
            let stated = self.frame.get_checksum_from_data();
            if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("wrong checksum"));
            }
            if self.input.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.start_frame()?;
        }
        self.frame.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "item(1..3).\n1 { pick(X) : item(X) } 1.\n#show pick/1.\n";
    const ARCHIVES: [&[u8]; 4] = [
        include_bytes!("../../tests/fixtures/packed/pick.lp.gz"),
        include_bytes!("../../tests/fixtures/packed/pick.lp.xz"),
        include_bytes!("../../tests/fixtures/packed/pick.lp.bz2"),
        include_bytes!("../../tests/fixtures/packed/pick.lp.zst"),
    ];

    fn text_of(bytes: &[u8]) -> io::Result<String> {
        io::read_to_string(unpacked(bytes)?)
    }

    #[test]
    fn archives_in_a_row_are_all_read() {
        for archive in ARCHIVES {
            assert_eq!(text_of(archive).unwrap(), TEXT);
            assert_eq!(text_of(&archive.repeat(3)).unwrap(), TEXT.repeat(3));
        }
        let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
        let padded = [skippable, ARCHIVES[3], skippable].concat();
        assert_eq!(text_of(&padded).unwrap(), TEXT);
    }

    #[test]
    fn no_cut_and_no_damage_gives_another_text() {
        for archive in ARCHIVES {
            let twice = archive.repeat(2);
            for at in (SIGNATURE_BYTES as usize..twice.len()).filter(|&at| at != archive.len()) {
                assert!(text_of(&twice[..at]).is_err(), "{archive:?} cut at {at}");
                for bit in 0..8 {
                    let mut damaged = twice.clone();
                    damaged[at] ^= 1 << bit;
                    let is_harmless = text_of(&damaged).map_or(true, |text| text == TEXT.repeat(2));
                    assert!(is_harmless, "{archive:?} damaged at {at}, bit {bit}");
                }
            }
        }
    }

    #[test]
    fn other_input_stays_as_it_is() {
        for text in ["", "a", "a.", "BZh9 { a } :- b(BZh9)."] {
            assert_eq!(text_of(text.as_bytes()).unwrap(), text);
        }
    }
}
