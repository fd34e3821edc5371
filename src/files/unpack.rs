//! Compressed input, known by its first bytes and unpacked as it is read.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// bzip2 opens with letters, as a program may. Only the mark of its first block tells them apart.
const SIGNATURE_BYTES: u64 = 10;

/// What `zstd --long=31` asks for, and the most that zstd itself writes. Only what is filled takes memory.
const MOST_ZSTD_WINDOW: u64 = 1 << 31;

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
    let whole = BufReader::new(Cursor::new(start.clone()).chain(input));
    let (format, decoder): (_, Box<dyn Read>) = match &start[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(Members(Some(GzDecoder::new(whole))))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            let decoder = lzma_rust2::XzReader::new(whole, true);
            ("xz", Box::new(decoder))
        }
        [b'B', b'Z', b'h', _, mark @ ..] if mark == b"1AY&SY" || mark == b"\x17rE8P\x90" => {
            ("bzip2", Box::new(Members(Some(BzDecoder::new(whole)))))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let (input, frame) = (whole, FrameDecoder::new());
            ("zstd", Box::new(ZstdFrames { input, frame }))
        }
        _ => return Ok(Box::new(whole.into_inner())),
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
            if error.raw_os_error().is_some() || error.kind() == io::ErrorKind::Unsupported {
                return error;
            }
            let format = self.format;
            let message = format!("the {format} archive is damaged or cut short ({error})");
            io::Error::new(io::ErrorKind::InvalidData, message)
        })
    }
}

/// Whether nothing follows but the zeros with which tapes and `dd` fill a last block.
fn has_ended(input: &mut impl BufRead) -> io::Result<bool> {
    if input.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
        return Ok(false);
    }
    match input.bytes().find(|byte| !matches!(byte, Ok(0))) {
        Some(byte) => byte.and(Err(io::Error::other("data follows its padding"))),
        None => Ok(true),
    }
}

/// The decoder of one member of an archive.
trait Member: Read + Sized {
    /// That of the next member, if there is one.
    fn next(self) -> io::Result<Option<Self>>;
}

impl<R: BufRead> Member for GzDecoder<R> {
    fn next(mut self) -> io::Result<Option<Self>> {
        Ok((!has_ended(self.get_mut())?).then(|| Self::new(self.into_inner())))
    }
}

impl<R: BufRead> Member for BzDecoder<R> {
    fn next(mut self) -> io::Result<Option<Self>> {
        Ok((!has_ended(self.get_mut())?).then(|| Self::new(self.into_inner())))
    }
}

struct Members<M>(Option<M>);

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            match member.read(buffer)? {
                0 => self.0 = self.0.take().map_or(Ok(None), Member::next)?,
                count => return Ok(count),
            }
        }
        Ok(0)
    }
}

/// ruzstd decodes one frame, and leaves its checksum and the next frame to the caller.
struct ZstdFrames<R> {
    input: R,
    frame: FrameDecoder,
}

impl<R: BufRead> ZstdFrames<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        // A decoder that is used again would reserve its whole window.
        self.frame = FrameDecoder::new();
        self.frame.set_max_window_size(MOST_ZSTD_WINDOW);
        match self.frame.reset(&mut self.input) {
            Err(FrameDecoderError::WindowSizeTooBig { requested, .. }) => {
                let message = format!(
                    "the zstd archive has a window of {requested} bytes, and the limit is 2 GiB"
                );
                Err(io::Error::new(io::ErrorKind::Unsupported, message))
            }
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
            if has_ended(&mut self.input)? {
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
    fn zeros_may_fill_the_last_block() {
        for archive in ARCHIVES {
            let mut padded = archive.repeat(2);
            padded.resize(512, 0);
            assert_eq!(text_of(&padded).unwrap(), TEXT.repeat(2));
            padded[511] = 1;
            assert!(text_of(&padded).is_err());
        }
    }

    #[test]
    fn a_zstd_window_may_have_2_gib() {
        let frame =
            |log: u8| [b"\x28\xb5\x2f\xfd\0", &[(log - 10) << 3][..], b"\x11\0\0a."].concat();
        assert_eq!(text_of(&frame(31).repeat(2)).unwrap(), "a.a.");
        let refusal = text_of(&frame(32)).unwrap_err().to_string();
        assert!(refusal.contains("window") && !refusal.contains("damaged"));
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
