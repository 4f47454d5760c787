//! Cuts delimited text into blocks of whole rows, which can be split into cells in parallel.

use std::io::Read;
use std::mem;
use std::path::Path;

use elbowroom_model::{Context, Error, Result};
use encoding_rs::Encoding;
use memchr::{memchr, memchr_iter, memrchr};

use super::encoding::{Decoder, without_utf16};
use super::header::Head;
use super::limits::{self, ROW_BYTES};
use super::part::{Body, Part};
use super::{Dialect, delimited};
use crate::cells::compose;

const BLOCK_BYTES: usize = 2 << 20;
const SEPARATORS: [u8; 4] = *b",;\t|";

pub(super) struct Text<'a> {
    label: &'a Path,
    stream: Box<dyn Read + 'a>,
    decoder: Decoder,
    separator: Option<u8>,
    /// The start of a line whose end has not been read.
    partial_line: Vec<u8>,
    /// Lines that have been decoded but not handed out.
    lines: String,
    next_row: u64,
    is_drained: bool,
}

impl<'a> Text<'a> {
    pub(super) fn new(
        label: &'a Path,
        stream: &'a mut dyn Read,
        start: &[u8],
        dialect: &Dialect,
    ) -> Self {
        let unmarked = dialect.encoding.filter(|_| Encoding::for_bom(start).is_none());
        Self {
            label,
            stream: Box::new(without_utf16(stream, unmarked)),
            decoder: Decoder::new(dialect.encoding),
            separator: dialect.separator,
            partial_line: Vec::new(),
            lines: String::new(),
            next_row: 1,
            is_drained: false,
        }
    }

    fn read_block(&mut self) -> Result<()> {
        let mut bytes = Vec::with_capacity(self.partial_line.len() + BLOCK_BYTES);
        bytes.append(&mut self.partial_line);
        let mut block = self.stream.by_ref().take(BLOCK_BYTES as u64);
        self.is_drained = block.read_to_end(&mut bytes).in_file(self.label)? < BLOCK_BYTES;
        replace_lone_returns(&mut bytes, self.is_drained);
        if !self.is_drained {
            self.partial_line = bytes.split_off(memrchr(b'\n', &bytes).map_or(0, |at| at + 1));
        }
        let mut text = self.decoder.decode(bytes);
        compose(&mut text);
        if self.lines.is_empty() {
            self.lines = text;
        } else {
            self.lines += &text;
        }
        if self.partial_line.len() > ROW_BYTES {
            return Err(limits::row_too_long(self.label, self.next_row + line_ends(&self.lines)));
        }
        Ok(())
    }
}

impl Part for Text<'_> {
    fn heads(&mut self) -> Result<Vec<Head>> {
        self.read_block()?;
        let separator = self.separator.or_else(|| declared_separator(&self.lines));
        let separators = separator.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
        let heads = separators.iter().map(|&separator| {
            let mut head = Head::new(Some(separator));
            delimited::each_row(self.label, &self.lines, 1, separator, |row| Ok(head.add(row)))?;
            Ok(head)
        });
        let heads: Vec<_> = heads.collect::<Result<_>>()?;
        if !self.is_drained && heads.iter().all(Head::is_empty) {
            return Err(Error::in_file(self.label, "its first 2 MiB are blank: it has no header"));
        }
        Ok(heads)
    }

    fn next(&mut self, separator: u8) -> Result<Option<(Body, u64)>> {
        let end = loop {
            if self.is_drained {
                break self.lines.len();
            }
            match delimited::end_of_whole_rows(self.lines.as_bytes(), separator) {
                0 if self.lines.len() > 2 * ROW_BYTES => {
                    return Err(limits::row_too_long(self.label, self.next_row));
                }
                0 => self.read_block()?,
                end => break end,
            }
        };
        let rest = self.lines.split_off(end);
        let text = mem::replace(&mut self.lines, rest);
        let first_row = self.next_row;
        self.next_row += line_ends(&text);
        let last_row = self.next_row - u64::from(text.ends_with('\n'));
        Ok((!text.is_empty()).then_some((Body::Text { text, first_row }, last_row)))
    }

    fn guessed_encoding(&self) -> Option<&'static Encoding> {
        self.decoder.guess
    }

    fn warning(&self) -> Option<String> {
        self.decoder.warning()
    }
}

fn line_ends(text: &str) -> u64 {
    memchr_iter(b'\n', text.as_bytes()).count() as u64
}

/// Makes `\n` of the line ends of old Macs. The `\r` of `\r\n` is trimmed later, as a space is.
fn replace_lone_returns(bytes: &mut [u8], is_last: bool) {
    let mut from = 0;
    while let Some(at) = memchr(b'\r', &bytes[from..]).map(|at| from + at) {
        if bytes.get(at + 1).map_or(is_last, |&next| next != b'\n') {
            bytes[at] = b'\n';
        }
        from = at + 1;
    }
}

/// The separator of Excel's `sep=;` line.
fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] => Some(*separator),
        _ => None,
    }
}
