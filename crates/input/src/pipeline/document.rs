//! TOML values that know their line, so that every complaint can name it.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Component, Path, PathBuf};

use elbowroom_model::spelling::command;
use elbowroom_model::{Error, Result};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys;
use crate::cells::{nearest, shown, trim};

#[derive(Clone, Copy)]
pub(super) struct Document<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

impl<'a> Document<'a> {
    pub(super) fn parse(self) -> Result<Spanned<DeTable<'a>>> {
        DeTable::parse(self.text).map_err(|error| {
            let at = error.span().map_or(0, |span| span.start);
            let line = self.text.lines().nth(self.line_of(at) - 1).unwrap_or("");
            let is_toml = self.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
            let advice = if !is_toml {
                let init = command("init", &[]);
                &format!(". Name the pipeline file, which {init} writes from a feed and an export")
            } else if line.contains('\\') {
                ". Write a path or a regular expression between single quotes"
            } else if line.contains(['\u{a0}', '“', '”', '‘', '’']) {
                ". Retype the line: it has a no-break space or a curly quote"
            } else {
                ""
            };
            self.error_at(at, format!("this is not valid TOML: {}{advice}", error.message()))
        })
    }

    pub(super) fn top(self, table: &'a DeTable<'a>) -> Result<Section<'a>> {
        Section { document: self, name: String::new(), table: Some(table), at: 0 }.checked()
    }

    pub(super) fn folder(self) -> &'a Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    fn line_of(self, at: usize) -> usize {
        1 + self.text.bytes().take(at).filter(|&byte| byte == b'\n').count()
    }

    fn error_at(self, at: usize, cause: impl Display) -> Error {
        Error::new(format!("{}, line {}: {cause}", self.path.display(), self.line_of(at)))
    }
}

/// A table, which is empty if the file leaves it out.
pub(super) struct Section<'a> {
    pub document: Document<'a>,
    pub name: String,
    table: Option<&'a DeTable<'a>>,
    at: usize,
}

impl<'a> Section<'a> {
    fn checked(self) -> Result<Self> {
        let Some(known) = keys::of(&self.name) else { return Ok(self) };
        let keys = self.table.into_iter().flat_map(|table| table.keys());
        let unknown = keys.filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(self) };
        let name: &str = key.get_ref();
        let place = |table: &str| match table {
            "" => "at the top of the file".to_owned(),
            _ => format!("in [{table}]"),
        };
        let homes = keys::TABLES.iter().filter(|(_, groups)| groups.concat().contains(&name));
        let home = nearest(&self.name, homes.map(|(table, _)| *table));
        let hint = match home {
            Some(home) => format!("`{name}` belongs {}", place(home)),
            None => format!("Did you mean `{}`?", nearest(name, known).unwrap_or_default()),
        };
        let cause = format!("unknown key {} {}. {hint}", shown(name), place(&self.name));
        Err(self.document.error_at(key.span().start, cause))
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        match self.table {
            Some(_) if !self.name.is_empty() => self.document.error_at(self.at, cause),
            _ => Error::in_file(self.document.path, cause),
        }
    }

    fn name_of(&self, key: &str) -> String {
        if self.name.is_empty() { key.to_owned() } else { format!("{}.{key}", self.name) }
    }

    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        let value = self.table?.get(key)?;
        Some(Value { document: self.document, name: self.name_of(key), value })
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (&'a str, Value<'a>)> {
        let keys = self.table.into_iter().flat_map(|table| table.keys());
        keys.filter_map(|key| Some((key.get_ref().as_ref(), self.get(key.get_ref())?)))
    }

    pub(super) fn section(&self, key: &str) -> Result<Self> {
        let document = self.document;
        let name = self.name_of(key);
        self.get(key).map_or(Ok(Self { document, name, table: None, at: 0 }), |value| value.table())
    }

    /// The tables that are written `[[key]]`, or the one that is written `[key]`.
    pub(super) fn sections(&self, key: &str) -> Result<Vec<Self>> {
        self.get(key).iter().flat_map(Value::items).map(|value| value.table()).collect()
    }

    pub(super) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// A list, or a single value in place of one.
    pub(super) fn list<T>(
        &self,
        key: &str,
        read: impl Fn(&Value) -> Result<T>,
    ) -> Result<Option<Vec<T>>> {
        self.read(key, |value| value.items().iter().map(read).collect())
    }

    pub(super) fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        self.read(key, |value| value.number(range))
    }

    pub(super) fn whole(&self, key: &str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        self.read(key, |value| {
            let whole = value.as_number().filter(|&number| f64::from(number as u32) == number);
            whole.map(|number| number as u32).filter(|number| range.contains(number)).ok_or_else(
                || value.wrong(format!("a whole number from {} to {}", range.start(), range.end())),
            )
        })
    }
}

pub(super) struct Value<'a> {
    document: Document<'a>,
    name: String,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub(super) fn error(&self, cause: impl Display) -> Error {
        self.document.error_at(self.value.span().start, format!("`{}` {cause}", self.name))
    }

    pub(super) fn wrong(&self, expected: impl Display) -> Error {
        self.error(format!("is {}, but must be {expected}", shown(self.as_written())))
    }

    fn as_written(&self) -> &'a str {
        self.document.text.get(self.value.span()).unwrap_or("")
    }

    pub(super) fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub(super) fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    pub(super) fn table(&self) -> Result<Section<'a>> {
        let expected = || self.wrong(format!("a table, written [{}]", self.name));
        let table = Some(self.value.get_ref().as_table().ok_or_else(expected)?);
        let document = self.document;
        let at = self.value.span().start;
        Section { document, name: self.name.clone(), table, at }.checked()
    }

    pub(super) fn items(&self) -> Vec<Self> {
        let item = |value| Self { document: self.document, name: self.name.clone(), value };
        match self.value.get_ref().as_array() {
            Some(items) => items.iter().map(item).collect(),
            None => vec![item(self.value)],
        }
    }

    /// Text that may be empty. A bare number, date or boolean counts as it is written.
    pub(super) fn any_text(&self) -> Result<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Array(_) | DeValue::Table(_) => Err(self.wrong("text in quotes")),
            _ => Ok(self.as_written()),
        }
    }

    pub(super) fn text(&self) -> Result<&'a str> {
        match trim(self.any_text()?) {
            "" => Err(self.error("is empty. Give it a value, or remove it")),
            text => Ok(text),
        }
    }

    /// A path as it is written, but for `~` and `./`.
    pub(super) fn relative_path(&self) -> Result<PathBuf> {
        let text = self.value.get_ref().as_str().map(|_| self.text());
        let path = Path::new(text.ok_or_else(|| self.wrong("a path in quotes"))??);
        Ok(match (path.strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => path.components().filter(|step| *step != Component::CurDir).collect(),
        })
    }

    pub(super) fn path(&self) -> Result<PathBuf> {
        let path = self.document.folder().join(self.relative_path()?);
        Ok(if path.as_os_str().is_empty() { ".".into() } else { path })
    }

    fn as_number(&self) -> Option<f64> {
        match self.value.get_ref() {
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
            }
            DeValue::Float(number) => number.as_str().parse().ok(),
            DeValue::String(text) => trim(text).parse().ok(),
            _ => None,
        }
    }

    pub(super) fn number(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let expected = || self.wrong(format!("a number from {} to {}", range.start(), range.end()));
        self.as_number().filter(|number| range.contains(number)).ok_or_else(expected)
    }

    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        chosen.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| format!("\"{name}\"")).collect();
            self.wrong(format!("one of {}", names.join(", ")))
        })
    }
}
