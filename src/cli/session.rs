//! What every command does: read a model, and put results where they were asked for.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use coopnet::io::{Loaded, OutputFiles, ReadOptions, read_model, read_result};
use coopnet::{ErrorKind, Model, NashOptions, Result, SolveOptions, Variation};

use super::arguments::{Input, Limit, Output, Reading, Solving, Terms};
use super::progress::Monitor;

pub struct Session<'m> {
    pub monitor: &'m Monitor,
    pub files: OutputFiles,
}

pub fn has_extension(path: Option<&PathBuf>, extension: &str) -> bool {
    path.and_then(|path| path.extension())
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// For a command that has no table to give.
pub fn refuse_table_name(path: Option<&PathBuf>) -> Result<(), String> {
    match path.filter(|_| {
        ["csv", "tsv", "xlsx", "xls", "ods"]
            .iter()
            .any(|extension| has_extension(path, extension))
    }) {
        Some(path) => Err(format!(
            "{}: this answer is not a table; write it to a file with another ending, such as .json or .txt",
            path.display()
        )),
        None => Ok(()),
    }
}

impl Output {
    pub fn is_json(&self) -> bool {
        self.json || has_extension(self.output.as_ref(), "json")
    }

    /// `asked` is the command's own flag.
    pub fn is_csv(&self, asked: bool) -> bool {
        asked || !self.json && has_extension(self.output.as_ref(), "csv")
    }
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.decimal = self.decimal;
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.plain_links = self.plain_links;
        options
    }
}

impl<'m> Session<'m> {
    /// Refuses an output that is an input, is named twice or cannot be written, at once, before any long work.
    pub fn new(
        monitor: &'m Monitor,
        inputs: &[Option<&PathBuf>],
        outputs: &[&Option<PathBuf>],
    ) -> Result<Self> {
        let files = OutputFiles::protecting(inputs.iter().flatten());
        files.check_all(outputs.iter().copied().flatten())?;
        outputs
            .iter()
            .copied()
            .flatten()
            .try_for_each(|path| OutputFiles::check_writable(path, false))?;
        Ok(Self { monitor, files })
    }

    /// A session with one model for its input, and a question of long-run rates.
    pub fn open(
        monitor: &'m Monitor,
        input: &Input,
        output: &Option<PathBuf>,
    ) -> Result<(Self, Model)> {
        let (session, model) = Self::open_whole(monitor, input, output)?;
        session.notes(model.storage_notes(false));
        Ok((session, model))
    }

    /// The same, where the stores are not passed over.
    pub fn open_whole(
        monitor: &'m Monitor,
        input: &Input,
        output: &Option<PathBuf>,
    ) -> Result<(Self, Model)> {
        let session = Self::new(
            monitor,
            &[Some(&input.model), input.reading.built.as_ref()],
            &[output],
        )?;
        let model = session.read(input)?;
        Ok((session, model))
    }

    pub fn notes(&self, notes: impl IntoIterator<Item = impl AsRef<str>>) {
        for note in notes {
            self.monitor.say(&format!("note: {}", note.as_ref()));
        }
    }

    pub fn read(&self, input: &Input) -> Result<Model> {
        self.vary(
            read_model(&input.model, &input.reading.options())?,
            &input.reading,
        )
    }

    pub fn vary(&self, loaded: Loaded, reading: &Reading) -> Result<Model> {
        self.notes(loaded.notes);
        let built = |path| {
            read_result(path)?
                .built(&loaded.model)
                .map_err(|error| error.in_file(path))
        };

        // The reader has left the links plain already.
        let mut variation = Variation::default();
        variation.undirected = reading.undirected;
        variation.relay = reading.relay;
        variation.all_pairs = reading.all_pairs;
        variation.demand = reading.demand.clone();
        variation.load = reading.load.clone();
        variation.supply = reading.supply_rates.clone();
        variation.no_storage = reading.no_storage;
        variation.built = reading.built.as_deref().map(built).transpose()?;
        loaded.model.varied(&variation)
    }

    pub fn solve_options(&self, solving: &Solving) -> SolveOptions {
        let mut options = SolveOptions::default();
        options.exact = solving.exact;
        options.solver = solving.solver;
        options.tolerance = solving.tolerance.clone();
        options.control = self.monitor.control(solving.limit.time_limit);
        options
    }

    pub fn nash_options(&self, terms: &Terms, limit: &Limit) -> NashOptions {
        let mut options = NashOptions::default();
        options.eps1 = terms.eps1.clone();
        options.eps2 = terms.eps2.clone();
        options.transfers = terms.transfers;
        options.rule = terms.rule;
        options.shortage_price = terms.shortage.shortage_price.clone();
        options.control = self.monitor.control(limit.time_limit);
        options
    }

    /// Writes to `path`, or to standard output. Every staged file appears once this has succeeded.
    pub fn finish(
        self,
        path: Option<&PathBuf>,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        self.stream(path, true, fill)
    }

    /// The same, where `fill` also does the work. The status line stays unless it `writes_at_once`.
    pub fn stream(
        mut self,
        path: Option<&PathBuf>,
        writes_at_once: bool,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        if writes_at_once {
            self.monitor.start_writing();
        }
        let fill = |out: &mut dyn Write| fill(out).inspect(|()| self.monitor.start_writing());
        match path.filter(|path| *path != Path::new("-")) {
            Some(path) => self
                .files
                .write(path, fill)
                .and_then(|()| self.files.commit()),
            None => self.files.commit().and_then(|()| print(fill)),
        }
    }

    /// Gives a result as JSON or as text.
    pub fn answer(
        self,
        output: &Output,
        json: impl FnOnce(&mut dyn Write) -> Result<()>,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        self.finish(output.output.as_ref(), |out| {
            if output.is_json() {
                json(out)
            } else {
                Ok(out.write_all(text().as_bytes())?)
            }
        })
    }
}

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    match fill(&mut out).and_then(|()| Ok(out.flush()?)) {
        Err(error) if error.kind() == ErrorKind::Io(std::io::ErrorKind::BrokenPipe) => Ok(()),
        other => other,
    }
}
