//! What `audit` and `merge` do with a report: the baseline, the files, the history, the summary and the exit status.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use super::config::{Config, DEFAULT_FORMATS};
use super::fail_on::FailOn;
use super::{Status, summary, terminal};
use crate::Error;
use crate::report::baseline::{self, By, Snapshot};
use crate::report::checkout::SourceUrl;
use crate::report::history::History;
use crate::report::trust;
use crate::report::{self, ConfirmationStatus, Document, Format};
use crate::text::number;

const DEFAULT_FOLDER: &str = "bivar-reports";

#[derive(clap::Args)]
pub struct PublishArgs {
    /// Write the reports into this folder [default: bivar-reports]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The reports to write, separated by commas [default: csv,json]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    format: Option<Vec<Format>>,
    /// Exit with 1 from this level on: function, method, incomplete (also what could not be judged) or none. Add
    /// `variance` to fail when an exported type loses a direction [default: function]
    #[arg(long, value_name = "LEVEL")]
    fail_on: Option<FailOn>,
    /// Count only the findings that this baseline or earlier report.json does not have
    #[arg(long, value_name = "REPORT")]
    baseline: Option<PathBuf>,
    /// What makes a method finding new against the baseline [default: site]
    #[arg(long, value_name = "UNIT")]
    by: Option<By>,
    /// Add a dated summary of the run to this folder, and show the trend
    #[arg(long, value_name = "DIR")]
    history: Option<PathBuf>,
    /// Link the HTML's places to their source, as in https://github.com/acme/shop/blob/main/{path}#L{line}
    #[arg(long, value_name = "TEMPLATE")]
    source_url: Option<SourceUrl>,
    /// Print nothing but errors
    #[arg(long, short)]
    pub quiet: bool,
}

pub struct Publisher {
    folder: PathBuf,
    formats: Vec<Format>,
    fail_on: FailOn,
    baseline: Option<Snapshot>,
    by: By,
    source_url: Option<SourceUrl>,
    history: Option<History>,
    quiet: bool,
}

impl PublishArgs {
    /// Reads the baseline and the history now, so that a damaged one ends the run before anything is written.
    pub fn resolve(self, config: &Config) -> Result<Publisher, Error> {
        let history =
            self.history.as_ref().or(config.history.as_ref()).map(|folder| History::open(folder)).transpose()?;
        Ok(Publisher { history, ..self.without_history(config)? })
    }

    /// A shard's numbers are no point of the trend, and it is of no use without its `report.json`.
    pub fn resolve_for_shard(self, config: &Config) -> Result<Publisher, Error> {
        if self.history.is_some() {
            return Err(Error::new("a shard is only part of a run: give --history to `bivar merge` instead"));
        }
        let mut publisher = self.without_history(config)?;
        publisher.formats.push(Format::Json);
        Ok(publisher)
    }

    fn without_history(self, config: &Config) -> Result<Publisher, Error> {
        if self.out.as_ref().is_some_and(|folder| folder.as_os_str() == "-") {
            return Err(Error::new(
                "--out takes a folder; for findings on standard output, run `bivar check --output-format json`",
            ));
        }
        let fail_on = self.fail_on.or(config.fail_on).unwrap_or_default();
        fail_on.check_baseline(self.baseline.is_some() || config.baseline.is_some())?;
        Ok(Publisher {
            source_url: self.source_url.or_else(|| config.source_url.clone()),
            folder: self.out.or_else(|| config.out.clone()).unwrap_or_else(|| DEFAULT_FOLDER.into()),
            formats: self.format.or_else(|| config.format.clone()).unwrap_or_else(|| DEFAULT_FORMATS.into()),
            fail_on,
            baseline: self
                .baseline
                .as_ref()
                .or(config.baseline.as_ref())
                .map(|path| baseline::read(path))
                .transpose()?,
            by: self.by.or(config.by).unwrap_or_default(),
            history: None,
            quiet: self.quiet,
        })
    }
}

impl Publisher {
    pub fn publish(self, report: Document) -> Result<Status, Error> {
        // The process ends after this, so freeing the report would be wasted time.
        let mut report = ManuallyDrop::new(report);
        if let Some(known) = &self.baseline {
            baseline::apply(known, &mut report);
            self.by.recount(known, &mut report);
        }
        report::complete(&mut report);
        let Document { checkout, findings, scope, .. } = &mut *report;
        (checkout.source_url, checkout.is_for_merge) = (self.source_url, scope.shard.is_some());
        if checkout.is_for_merge || self.formats.contains(&Format::Html) {
            checkout.read_lines(findings);
        }
        let trend = self.history.as_ref().map(|history| history.trend(&report)).unwrap_or_default();
        let files = report::write(&report, &trend, &self.formats, &self.folder)?;
        if let Some(history) = &self.history {
            history.record(&report)?;
        }
        let failures = self.fail_on.failures(&report);
        let shortfall = trust::shortfall(&report);
        if !self.quiet {
            if self.formats.contains(&Format::Sarif) && report.findings.len() > report::MAX_SARIF_RESULTS {
                let (limit, all) = (number(report::MAX_SARIF_RESULTS), number(report.findings.len()));
                terminal::warning(&format!(
                    "report.sarif has {limit} of the {all} findings, errors first: GitHub takes no more"
                ));
            }
            let ending = summary::Ending {
                folder: &self.folder,
                files: &files,
                failures: &failures,
                shortfall: shortfall.as_ref().map(|shortfall| &*shortfall.message),
            };
            terminal::print(&summary::render(&report, &trend, &ending))?;
        }
        let mut status = if failures.is_empty() { Status::Passed } else { Status::Failed };
        let would_pass = failures.is_empty() && !self.fail_on.never_fails();
        let is_empty = report.summary.coverage.files == 0;
        if let Some(shortfall) = shortfall.filter(|shortfall| shortfall.is_fatal && (would_pass || is_empty)) {
            terminal::error(&shortfall.message);
            status = Status::Broken;
        } else if let Some(message) = trust::unknown_options(&report).filter(|_| would_pass) {
            terminal::error(&message);
            status = Status::Broken;
        }
        for project in &report.projects {
            if let Some(run) = project.confirmation.as_ref().filter(|run| run.status == ConfirmationStatus::Failed) {
                terminal::error(&format!(
                    "cannot confirm {}: {}",
                    project.name,
                    run.message.as_deref().unwrap_or_default()
                ));
                status = Status::Broken;
            }
        }
        Ok(status)
    }
}
