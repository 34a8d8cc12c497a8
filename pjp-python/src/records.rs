//! The beliefs of a run as the rows of a table.

use foldhash::HashMap;
use pjp::Truth;
use pjp::explain::{Cell, Origin};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::convert::{Chain, Value};
use crate::errors::Result;
use crate::shared::{Shared, moment};
use crate::text::agents;

/// Which rows are wanted. `None` stands for all.
pub struct Selection {
    /// With none, the real world and each agent.
    pub chains: Vec<Chain>,
    pub variables: Option<Vec<String>>,
    pub times: Option<Vec<usize>>,
}

/// A `pjp.Record` for each time, chain and variable, in that order.
pub fn records<'py>(
    py: Python<'py>,
    shared: &Shared,
    selection: Selection,
) -> Result<Vec<Bound<'py, PyDict>>> {
    let (loaded, Selection { mut chains, variables, times }) = (&shared.reader.loaded, selection);
    if chains.is_empty() {
        let each = loaded.agents().map(|name| vec![name.to_owned()]);
        chains = [Vec::new()].into_iter().chain(each).map(Chain).collect();
    }
    let names = variables.unwrap_or_else(|| loaded.variables().collect());
    let (times, cells) = shared.read(py, |run| {
        let variables =
            names.iter().map(|name| Ok(loaded.variable(name)?)).collect::<Result<Vec<_>>>()?;
        let times = times.unwrap_or_else(|| run.times().collect());
        times.iter().try_for_each(|&time| moment(run, Some(time), false).map(drop))?;
        let of_chain =
            |Chain(chain): &Chain| Ok(run.cells(&agents(loaded, chain)?, &variables, &times)?);
        let cells = chains.iter().map(of_chain).collect::<Result<Vec<_>>>()?;
        Ok((times, cells))
    })?;

    let text = |text: &str| PyString::new(py, text);
    let chains: Vec<_> = chains.iter().map(|Chain(chain)| text(&chain.join(" "))).collect();
    let names: Vec<_> = names.iter().map(|name| text(name)).collect();
    let (mut rows, mut origins) = (Vec::new(), HashMap::<Origin, _>::default());
    for (position, time) in times.into_iter().enumerate() {
        py.check_signals()?;
        for (chain, cells) in chains.iter().zip(&cells) {
            for (name, Cell { value, origin, .. }) in names.iter().zip(&cells[position]) {
                let value =
                    Some(value).filter(|&value| *value != pjp::Value::Truth(Truth::Unknown));
                let origin = origins
                    .entry(*origin)
                    .or_insert_with(|| text(&format!("{origin:?}").to_lowercase()));
                let row = PyDict::new(py);
                row.set_item(intern!(py, "time"), time)?;
                row.set_item(intern!(py, "chain"), chain)?;
                row.set_item(intern!(py, "variable"), name)?;
                row.set_item(intern!(py, "value"), value.cloned().map(Value))?;
                row.set_item(intern!(py, "origin"), &*origin)?;
                rows.push(row);
            }
        }
    }
    Ok(rows)
}
