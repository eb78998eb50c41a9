//! A scenario that has been read and checked.

use crate::engine::model::Model;
use crate::engine::scenario::share::{self, Shared};
use crate::engine::scenario::{Problem, Problems, Settings, examples, nearest_hint};
use std::sync::Arc;

/// A valid scenario, with the settings of its link if it came as one.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(super) shared: Shared,
    pub(super) model: Arc<Model>,
}

/// Every problem in a scenario's JSON, a link or an example's name. There are none if it is valid.
pub fn check(source: &str) -> Vec<Problem> {
    Scenario::read(source, None).err().map(|problems| problems.0).unwrap_or_default()
}

impl Scenario {
    /// Reads a scenario's JSON, a shared link, or the name of a built-in example.
    ///
    /// An inflow record that does not cover the horizon is no error here, since an outlook does not need it to.
    pub fn open(source: &str) -> Result<Self, Problems> {
        Self::read(source, Some(0.0))
    }

    /// What it allows, but probably does not mean.
    pub fn warnings(&self) -> Vec<Problem> {
        self.model.all_warnings().cloned().collect()
    }

    /// A record that does not cover the horizon must have `least_years`, or else as many as an outlook needs.
    #[doc(hidden)]
    pub fn read(source: &str, least_years: Option<f64>) -> Result<Self, Problems> {
        let name = source.trim();
        let text = examples::find(name).map_or(source, |example| example.json);
        if !text.contains('{') && share::is_link(name) {
            let shared = Shared::from_link(text)?;
            let model = Arc::new(Model::read_for_operating(&shared.scenario.to_json(), least_years)?);
            return Ok(Self { shared, model });
        }
        if text == source && !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
            let hint = nearest_hint(name, examples::ALL.iter().map(|example| example.name));
            return Err(Problems::one("", format!("\"{name}\" is not a scenario's JSON, a link or an example.{hint}")));
        }
        let model = Model::read_for_operating(text, least_years)?;
        let scenario = (*model.scenario).clone();
        let shared = Shared { scenario, settings: Settings::default(), view: None, period: None };
        Ok(Self { shared, model: Arc::new(model) })
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Model {
        &self.model
    }

    #[doc(hidden)]
    pub fn settings(&self) -> &Settings {
        &self.shared.settings
    }

    #[doc(hidden)]
    pub fn link(&self, base: &str, settings: Settings) -> String {
        format!("{}#{}", base.split('#').next().unwrap_or(base), Shared { settings, ..self.shared.clone() }.fragment())
    }
}
