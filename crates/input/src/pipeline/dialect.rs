//! `encoding`, `separator` and `sheet`, which the network and each export may have.

use elbowroom_model::Result;
use encoding_rs::Encoding;

use super::document::{Section, Value};
use crate::table::Dialect;

pub(super) fn read_dialect(section: &Section) -> Result<Dialect> {
    Ok(Dialect {
        encoding: section.read("encoding", read_encoding)?,
        separator: section.read("separator", |value| match value.any_text()?.as_bytes() {
            b"tab" | b"\\t" => Ok(b'\t'),
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
            _ => Err(value.wrong("one character such as \";\", or \"tab\"")),
        })?,
        sheet: section.read("sheet", |value| value.text().map(str::to_owned))?,
        has_stated_zone: false,
    })
}

fn read_encoding(value: &Value) -> Result<&'static Encoding> {
    let label = value.text()?.to_lowercase().replace('_', "-");
    let label = match label.as_str() {
        "latin-1" => "latin1",
        "utf-8-sig" => "utf-8",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| value.wrong("an encoding such as \"utf-8\", \"windows-1252\" or \"gbk\""))
}
