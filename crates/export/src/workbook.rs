//! Answers as a workbook: a sheet of findings, and one for each table.
//!
//! Text is always written as text, so no name or id can turn into a formula, a number or a date.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use elbowroom_input::DistrictSource;
use elbowroom_model::{Context, Result};
use elbowroom_planning::{Answer, Column, Content, Kind, Question, Study, Table, TableRow};
use elbowroom_store::destination::write_file;
use rust_xlsxwriter::{Color, Format, FormatAlign, Url, Workbook, Worksheet, XlsxError};

use crate::{Scope, Written, study};

/// The fullest lines, whose days are given as trips by stops.
const LINES_SHOWN: usize = 12;

/// The format's limits.
const MOST_ROWS: usize = 1_048_575;
const MOST_LETTERS: usize = 32_767;
const WIDEST_COLUMN: usize = 45;
const OVERLOADED: Color = Color::RGB(0xF6_C9_C4);

type XlsxResult<T = ()> = std::result::Result<T, XlsxError>;

/// Writes the answers to every question that needs no choice, and all trips.
pub fn write_workbook(
    scope: &Scope,
    districts: Option<&DistrictSource>,
    title: &str,
    path: &Path,
) -> Result<Written> {
    scope.span()?;
    let router = study::open_router(scope)?;
    let study = study::of_scope(scope, &router, districts)?;
    let mut answers = study.all_answers(0)?;
    answers.push(study.answer(&Question::Trips)?);
    answers.extend(study.fullest_lines(LINES_SHOWN)?);
    let contents = workbook(&study, title, &answers)?;
    write_file(scope.snapshot, path, |file| file.write_all(&contents).in_file(path))?;
    Ok(Written {
        summary: format!("the planner's tables for {}", study.describe_days()),
        warnings: Vec::new(),
    })
}

/// The contents of an .xlsx file.
pub fn workbook(study: &Study, title: &str, answers: &[Answer]) -> Result<Vec<u8>> {
    let mut about = match answers {
        [answer] if answer.is_of_all_days => study.caveats_of(answer)?,
        _ => [vec![study.describe_days() + "."], study.caveats()?].concat(),
    };
    about.push(format!(
        "A load is the number on board as a vehicle departs. From Elbowroom's snapshot {}.",
        study.snapshot_id()
    ));
    let book = Book { max_load_factor: study.max_load_factor(), is_simulated: study.is_simulated };
    book.write(title, &about, answers).context("writing the workbook")
}

struct Book {
    max_load_factor: f64,
    is_simulated: bool,
}

impl Book {
    fn write(&self, title: &str, about: &[String], answers: &[Answer]) -> XlsxResult<Vec<u8>> {
        let mut findings = Findings::new()?;
        findings.line(title, &Format::new().set_bold().set_font_size(16))?;
        about.iter().try_for_each(|sentence| findings.line(sentence, &Format::new()))?;
        let mut sheets = Vec::new();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for answer in answers {
            findings.next_row += 1;
            findings.line(&answer.title, &Format::new().set_bold().set_font_size(13))?;
            answer
                .findings
                .iter()
                .try_for_each(|sentence| findings.line(sentence, &Format::new()))?;
            for table in answer.tables.iter().filter(|table| !table.rows.is_empty()) {
                let name = match *uses.entry(table.title).and_modify(|uses| *uses += 1).or_insert(1)
                {
                    1 => table.title.to_owned(),
                    number => format!("{} {number}", table.title),
                };
                findings.link(&name, table)?;
                sheets.push(self.sheet(&name, table)?);
            }
        }
        let mut book = Workbook::new();
        for mut sheet in std::iter::once(findings.sheet).chain(sheets) {
            if self.is_simulated {
                sheet.set_header("&CSimulated riders");
            }
            book.push_worksheet(sheet);
        }
        book.save_to_buffer()
    }

    fn sheet(&self, name: &str, table: &Table) -> XlsxResult<Worksheet> {
        let mut sheet = Worksheet::new();
        sheet
            .set_name(name)?
            .set_freeze_panes(1, 0)?
            .set_landscape()
            .set_repeat_rows(0, 0)?
            .set_print_fit_to_pages(1, 0);
        let rows = &table.rows[..table.rows.len().min(MOST_ROWS)];
        for (at, column) in (0..).zip(&table.columns) {
            let heading = Format::new().set_bold().set_align(FormatAlign::Bottom);
            let heading =
                if column.kind == Kind::Load { heading.set_rotation(90) } else { heading };
            sheet.write_string_with_format(0, at, cut(&column.label), &heading)?;
            sheet.set_column_width(at, self.width(column, rows) as f64)?;
            let plain = Format::new().set_num_format(number_format(column.kind));
            let overloaded = plain.clone().set_background_color(OVERLOADED);
            for (number, row) in (1..).zip(rows) {
                let cell = row.cell(column, self.max_load_factor);
                let format = if cell.is_overloaded() { &overloaded } else { &plain };
                match cell.content {
                    Content::Text(text) => sheet.write_string(number, at, cut(text))?,
                    Content::Number(value) => {
                        sheet.write_number_with_format(number, at, value, format)?
                    }
                    Content::Empty => continue,
                };
            }
        }
        sheet.autofilter(0, 0, rows.len() as u32, table.columns.len() as u16 - 1)?;
        Ok(sheet)
    }

    /// In letters, with room for the filter's button.
    fn width(&self, column: &Column, rows: &[TableRow]) -> usize {
        let letters = rows.iter().map(|row| match row.cell(column, self.max_load_factor).content {
            Content::Text(text) => text.chars().count(),
            _ => 0,
        });
        match column.kind {
            Kind::Load => 5,
            _ => (letters.fold(column.label.chars().count(), usize::max) + 4).min(WIDEST_COLUMN),
        }
    }
}

/// The first sheet.
struct Findings {
    sheet: Worksheet,
    next_row: u32,
}

impl Findings {
    fn new() -> XlsxResult<Self> {
        let mut sheet = Worksheet::new();
        sheet
            .set_name("Findings")?
            .set_column_width(0, 120)?
            .set_screen_gridlines(false)
            .set_print_fit_to_pages(1, 0);
        Ok(Self { sheet, next_row: 0 })
    }

    fn line(&mut self, text: &str, format: &Format) -> XlsxResult {
        self.sheet.write_string_with_format(
            self.next_row,
            0,
            cut(text),
            &format.clone().set_text_wrap(),
        )?;
        self.next_row += 1;
        Ok(())
    }

    fn link(&mut self, sheet: &str, table: &Table) -> XlsxResult {
        let link = Url::new(format!("internal:'{}'!A1", sheet.replace('\'', "''"))).set_text(sheet);
        self.sheet.write_url(self.next_row, 0, link)?;
        self.next_row += 1;
        let cut_off = if table.rows.len() > MOST_ROWS {
            " It has more rows than a sheet holds, and is cut off."
        } else {
            ""
        };
        self.line(&format!("{}{cut_off}", table.note), &Format::new().set_font_color(Color::Gray))
    }
}

fn cut(text: &str) -> &str {
    &text[..text.floor_char_boundary(MOST_LETTERS)]
}

fn number_format(kind: Kind) -> &'static str {
    match kind {
        Kind::Key | Kind::Text | Kind::Line => "General",
        Kind::Count | Kind::Load => "#,##0",
        Kind::Decimal => "#,##0.0",
        Kind::Share | Kind::LoadFactor => "0%",
        Kind::Change => "+0%;-0%;0%",
    }
}
