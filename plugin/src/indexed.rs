//! Checking a module through the index: its stored findings if they still hold, else a new check
//! against the snapshot.

use std::fs::File;

use soundcheck_index::{Entry, IndexError, Reader, Recipe, Stamp, TextFile, Watched, text_hash};

use crate::check::{Job, Verdict};

/// With the index, the configuration and the baseline, this makes eight files.
const MOST_SOURCES_READ: usize = 5;
/// How many of a module's possible paths are looked up. Each costs a read.
const MOST_PATHS_TRIED: usize = 8;

pub enum Failure {
    Index(IndexError),
    Settings(String),
}

impl From<IndexError> for Failure {
    fn from(error: IndexError) -> Self {
        Self::Index(error)
    }
}

impl From<String> for Failure {
    fn from(error: String) -> Self {
        Self::Settings(error)
    }
}

pub fn check(job: &Job, file: File) -> Result<Verdict, Failure> {
    let mut index = Reader::new(file)?;
    let stored = index.recipe()?;
    let recipe = recipe_for(job, &stored)?;
    let (path, edited) = match find_entry(job, &mut index)? {
        None => (job.paths[0].clone(), Vec::new()),
        Some(Entry { findings: None, .. }) => return Ok(Verdict::default()),
        Some(Entry { path, text_hash: hash, findings: Some(findings), notice, watched }) => {
            let edited = edited_files(job, &watched);
            if recipe == stored && hash == text_hash(job.input.text) && edited.is_empty() {
                return Ok(Verdict { findings, notices: Vec::from_iter(notice) });
            }
            (path, edited)
        }
    };
    check_against_snapshot(job, &mut index, &recipe, &path, edited)
}

/// What the options leave open is as it was when the index was written.
fn recipe_for(job: &Job, stored: &Recipe) -> Result<Recipe, String> {
    let mut recipe = stored.clone();
    let options = &job.options;
    if !options.settings.is_empty() && !stored.has_options(&options.settings) {
        recipe.options = options.settings_json();
    }
    let spell = |path: &String| job.working_folder.spell(path);
    let config = options.config.as_ref().map(spell);
    if config.is_some() && config.as_ref() != stored.file.as_ref().map(|file| &file.path) {
        recipe.file = job.config_file()?;
    }
    recipe.baseline = options.baseline.as_ref().map(spell).or(recipe.baseline);
    Ok(recipe)
}

fn find_entry(job: &Job, index: &mut Reader<File>) -> Result<Option<Entry>, IndexError> {
    let paths = job.paths.iter().take(MOST_PATHS_TRIED);
    paths.map(|path| index.entry(path)).find_map(Result::transpose).transpose()
}

/// The watched files whose text is no longer the snapshot's.
fn edited_files(job: &Job, watched: &[Watched]) -> Vec<TextFile> {
    let is_touched = |file: &&Watched| {
        job.disk.metadata(&file.path).is_ok_and(|metadata| Stamp::from(&metadata) != file.stamp)
    };
    let read_if_edited = |file: &Watched| {
        let text = job.disk.read_text(&file.path).ok()?;
        (text_hash(&text) != file.text_hash).then(|| TextFile { path: file.path.clone(), text })
    };
    watched.iter().filter(is_touched).take(MOST_SOURCES_READ).filter_map(read_if_edited).collect()
}

fn check_against_snapshot(
    job: &Job,
    index: &mut Reader<File>,
    recipe: &Recipe,
    path: &str,
    edited: Vec<TextFile>,
) -> Result<Verdict, Failure> {
    let Some(rules) = job.rules_for(path, recipe)? else { return Ok(Verdict::default()) };
    let mut snapshot = index.snapshot()?;
    if recipe.baseline.as_ref() != snapshot.baseline.as_ref().map(|stored| &stored.path) {
        snapshot.baseline = job.baseline_file()?;
    }
    Ok(job.lint(path, &rules, snapshot, edited)?)
}
