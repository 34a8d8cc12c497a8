//! A run that several threads and several `Beliefs` share.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock, Weak};

use indexmap::IndexMap;
use parking_lot::{Mutex, RwLock};
use pjp::files::{Agent, Task};
use pjp::{Error, Moment};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::calls::{call, wait};
use crate::errors::Result;
use crate::text::Reader;

pub type Table = IndexMap<String, pjp::Value>;

/// What a chain of agents believed at one time. It is read from the run as it is asked for.
#[derive(Default)]
pub struct Picture {
    pub time: usize,
    pub chain: Vec<Agent>,
    /// All of it, once the run may no longer have it.
    pub kept: OnceLock<std::result::Result<Table, Error>>,
}

impl Picture {
    /// All of it, as it looks at `moment`.
    pub fn table(
        &self,
        reader: &Reader,
        moment: Moment<'_, Task>,
    ) -> std::result::Result<Table, Error> {
        let beliefs = moment.try_believed_by(self.chain.iter().copied())?;
        reader
            .loaded
            .variables()
            .map(|name| beliefs.get(&name).map(|value| (name, value)))
            .collect()
    }
}

/// The moment at `time`, or now. With `hindsight`, it is as it looks now.
pub fn moment(
    run: &pjp::Run<Task>,
    time: Option<usize>,
    hindsight: bool,
) -> Result<Moment<'_, Task>> {
    let time = time.unwrap_or(run.time().0);
    let moment = if hindsight { run.looking_back_at(time) } else { run.as_of(time) };
    Ok(moment.ok_or_else(|| PyIndexError::new_err(format!("the run has no time {time}")))?)
}

pub struct Shared {
    pub reader: Arc<Reader>,
    run: RwLock<pjp::Run<Task>>,
    /// The pictures that read from the run, by their times.
    pictures: Mutex<VecDeque<(usize, Weak<Picture>)>>,
}

impl Shared {
    pub fn new(reader: Arc<Reader>, run: pjp::Run<Task>) -> Self {
        Self { reader, run: RwLock::new(run), pictures: Mutex::default() }
    }

    /// Does `work` once no other thread changes the run.
    pub fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&pjp::Run<Task>) -> Result<T> + Send,
    ) -> Result<T> {
        call(py, || work(&*wait(|time| self.run.try_read_for(time))?))
    }

    /// The same of work that is short and calls no function of the user's.
    pub fn glance<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&pjp::Run<Task>) -> Result<T> + Send,
    ) -> Result<T> {
        match self.run.try_read() {
            Some(run) => work(&run),
            None => self.read(py, work),
        }
    }

    /// Does `work`, which takes so many `steps`, once no other thread uses the run. It may give the run another `window`.
    pub fn write(
        &self,
        py: Python<'_>,
        steps: usize,
        window: Option<usize>,
        work: impl FnOnce(&mut pjp::Run<Task>) -> Result<()> + Send,
    ) -> Result<()> {
        call(py, || {
            let mut run = wait(|time| self.run.try_write_for(time))?;
            if let Some(window) = window.or(run.window()) {
                self.keep_pictures(
                    &run,
                    run.time().0.saturating_add(steps).saturating_sub(window),
                )?;
            }
            work(&mut run)
        })
    }

    /// A picture that reads from the run. It must be made while the run is read.
    pub fn picture(&self, time: usize, chain: Vec<Agent>) -> Arc<Picture> {
        let (picture, mut all) =
            (Arc::new(Picture { time, chain, kept: OnceLock::new() }), self.pictures.lock());
        if all.len() == all.capacity() {
            all.retain(|(_, picture)| picture.strong_count() > 0);
            let live = all.len();
            all.reserve(live);
        }
        let position = all.partition_point(|&(own, _)| own <= time);
        all.insert(position, (time, Arc::downgrade(&picture)));
        picture
    }

    /// Copies each picture of a time before `first` out of the `run`, which may forget that time.
    fn keep_pictures(&self, run: &pjp::Run<Task>, first: usize) -> Result<()> {
        let mut all = self.pictures.lock();
        while let Some((time, picture)) = all.front().filter(|&&(time, _)| time < first) {
            if let Some(picture) = picture.upgrade() {
                match picture.table(&self.reader, moment(run, Some(*time), false)?) {
                    Err(stopped @ Error::Stopped { .. }) => return Err(stopped.into()),
                    table => _ = picture.kept.set(table),
                }
            }
            all.pop_front();
        }
        Ok(())
    }
}
