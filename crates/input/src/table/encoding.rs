//! Bytes to text: UTF-8, UTF-16 and legacy code pages.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use elbowroom_model::Timezone;
use elbowroom_model::{Context, Error, Result};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1250,
    WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256,
    WINDOWS_1257,
};

use super::Dialect;
use super::limits::MIB;

/// UTF-16 by its byte-order mark, or by the zero halves of its separators and digits.
pub(super) fn utf16_of(
    start: &[u8],
    given: Option<&'static Encoding>,
) -> Option<&'static Encoding> {
    let zeros = |half| start.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |half: usize| zeros(half) * 4 > start.len() && zeros(1 - half) * 16 < start.len();
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    let unmarked = || [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(half, _)| mostly(half));
    let encoding = marked.or_else(|| unmarked().map(|(_, encoding)| encoding)).or(given)?;
    [UTF_16LE, UTF_16BE].contains(&encoding).then_some(encoding)
}

/// Decodes a file block by block. Blocks end at line ends, so no character spans two.
pub(super) struct Decoder<'a> {
    dialect: &'a Dialect,
    pub guess: Option<&'static Encoding>,
    is_guess_confirmed: bool,
    stray_bytes: usize,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(dialect: &'a Dialect) -> Self {
        Self { dialect, guess: None, is_guess_confirmed: false, stray_bytes: 0 }
    }

    /// Valid UTF-8 is taken as such whatever the setting: one folder often holds both kinds.
    pub(super) fn decode(&mut self, bytes: Vec<u8>) -> String {
        let bytes = match String::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => error.into_bytes(),
        };
        let encoding = match self.dialect.encoding.or(self.guess) {
            Some(encoding) if encoding != UTF_8 => encoding,
            None if !is_mostly_utf8(&bytes) => self.guess_from(&bytes),
            _ => return self.mend_utf8(&bytes),
        };
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    }

    fn mend_utf8(&mut self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            self.stray_bytes += chunk.invalid().len();
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        text
    }

    fn guess_from(&mut self, bytes: &[u8]) -> &'static Encoding {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        for line in lines.filter(|line| !line.is_ascii()).take(2000) {
            detector.feed(line, false);
        }
        let likeliest =
            detector.guess(self.dialect.timezone.and_then(domain_of), Utf8Detection::Deny);
        let spells_a_word = |encoding: &&'static Encoding| {
            self.dialect.expected_words.iter().filter(|word| !word.is_ascii()).any(|word| {
                let (spelling, _, is_lossy) = encoding.encode(word);
                !is_lossy && memchr::memmem::find(bytes, &spelling).is_some()
            })
        };
        let candidates = [
            likeliest,
            WINDOWS_1252,
            WINDOWS_1250,
            WINDOWS_1251,
            WINDOWS_1253,
            WINDOWS_1254,
            WINDOWS_1255,
            WINDOWS_1256,
            WINDOWS_1257,
            WINDOWS_874,
            GBK,
            BIG5,
            SHIFT_JIS,
            EUC_KR,
        ];
        let confirmed = candidates.into_iter().find(spells_a_word);
        self.is_guess_confirmed = confirmed.is_some();
        self.guess.insert(confirmed.unwrap_or(likeliest))
    }

    pub(super) fn warning(&self) -> Option<String> {
        match self.guess {
            Some(guess) if !self.is_guess_confirmed => Some(format!(
                "it is not UTF-8, and was read as {}. Set `encoding` in the pipeline file to \
                 confirm or correct that",
                guess.name()
            )),
            _ => (self.stray_bytes > 0).then(|| {
                let count = self.stray_bytes;
                format!("bytes that are not UTF-8 were read as windows-1252 ({count} of them)")
            }),
        }
    }
}

/// The detector takes its hint as an internet domain. One country stands for each code page.
fn domain_of(timezone: Timezone) -> Option<&'static [u8]> {
    const CITIES: [(&str, &str); 13] = [
        ("cn", "Shanghai Chongqing Urumqi"),
        ("tw", "Taipei Hong_Kong Macau"),
        ("jp", "Tokyo"),
        ("kr", "Seoul"),
        ("th", "Bangkok"),
        ("vn", "Ho_Chi_Minh Saigon"),
        ("tr", "Istanbul Baku"),
        ("gr", "Athens Nicosia"),
        ("il", "Jerusalem"),
        ("eg", "Cairo Riyadh Dubai Qatar Amman Baghdad Beirut Kuwait Tehran"),
        ("lv", "Riga Vilnius"),
        ("cz", "Prague Warsaw Budapest Bratislava Ljubljana Zagreb Bucharest"),
        ("ru", "Moscow Kyiv Kiev Minsk Sofia Skopje Almaty Yekaterinburg Novosibirsk"),
    ];
    let city = timezone.name().rsplit('/').next()?;
    let found = CITIES.iter().find(|(_, cities)| cities.split(' ').any(|known| known == city));
    found.map(|(domain, _)| domain.as_bytes())
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut letters = 0;
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        strays += chunk.invalid().len();
    }
    letters >= strays
}

/// A small file that is not a table, as text with `\n` for its line ends.
pub(crate) fn decode_file(path: &Path, dialect: &Dialect, most_mib: u64) -> Result<String> {
    let mut bytes = Vec::new();
    let file = File::open(path).in_file(path)?;
    file.take(most_mib * MIB + 1).read_to_end(&mut bytes).in_file(path)?;
    if bytes.len() as u64 > most_mib * MIB {
        return Err(Error::in_file(path, format!("it is larger than the limit of {most_mib} MiB")));
    }
    let text = match utf16_of(&bytes[..bytes.len().min(512)], None) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => Decoder::new(dialect).decode(bytes),
    };
    let text = text.trim_start_matches('\u{feff}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}
