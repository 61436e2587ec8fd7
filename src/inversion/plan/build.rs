//! Makes a plan: pairs up the data sets, picks the defaults, and applies the user's choices.

use super::definition::Weighting;
use super::layered::{self, Defaults, Scales, SoundingCurve};
use super::pairing::Rows;
use super::{EmPart, Inputs, Plan, Quantity, choices, ridges, shelf};
use crate::Result;
use crate::earth::{Layout, Parameter, ParameterName};
use crate::error::within;
use crate::forward::profile::Crossing;
use crate::ice::shelf::Shelf;
use crate::inversion::{Acquisition, Effort, EmPair, Errors, Method, ModelKind, Settings, Setup};
use crate::numeric::statistics::extent;
use crate::process::usual_gap_m;
use crate::survey::{Component, DcSounding, EmSurvey, Field};

/// With fewer rows than this, time is no object.
const MANY_STATIONS: usize = 64;
/// Coils see about this many times their spacing below them.
const REACH_IN_SPACINGS: f64 = 1.5;
/// Hunkeler et al. (2016) weight their stations by the in-phase at this frequency.
const WEIGHTING_HZ: f64 = 5310.0;

/// A model before the user's choices.
struct DefaultModel {
    layout: Layout,
    shelf: Option<Shelf>,
    parameters: Vec<Parameter>,
    method: Method,
    quantities: Vec<Quantity>,
    /// Further names that a choice may use: a layer answers to its resistivity and to its conductivity.
    aliases: Vec<Quantity>,
}

impl Plan {
    pub fn new(inputs: Inputs) -> Result<Self> {
        let settings = inputs.settings;
        let Rows {
            soundings,
            surveys,
            notes,
        } = Rows::pair_up(&inputs)?;
        let for_ice = surveys.iter().any(|part| part.survey.instrument.for_ice);
        let kind = settings.model.unwrap_or(Settings::usual_model(for_ice));
        ensure!(
            kind != ModelKind::IceShelf || surveys.is_empty(),
            "the ice-shelf model is for DC soundings alone"
        );
        let floor_percent = settings
            .error_floor_percent
            .unwrap_or(Settings::usual_error_floor_percent(kind));
        let mut plan = Self {
            soundings,
            surveys,
            kind,
            setups: Vec::new(),
            setup_of_row: Vec::new(),
            quantities: Vec::new(),
            notes,
            unknown: Default::default(),
            settings: settings.clone(),
            error_floor: within("the error floor", floor_percent, 0.001, 100.0, "%")? / 100.0,
            crossing: Crossing::SQUARE,
            guesses: Vec::new(),
            gap_m: f64::INFINITY,
            weighting: None,
            scope: None,
        };
        for row in 0..plan.soundings.len().max(1) {
            plan.add_setup(row, &inputs)?;
        }
        plan.choose_unknowns();
        plan.tie_stations()?;
        plan.hide_idle_quantities();

        if settings.errors == Errors::Field {
            plan.add_error_models();
        }
        plan.prepare_for_ridges()?;
        if plan
            .survey()
            .is_some_and(|survey| survey.track.len() == inputs.guesses.len())
        {
            plan.guesses = inputs.guesses;
        }
        if let Some(survey) = plan.survey().filter(|_| plan.uses_neighbours()) {
            plan.gap_m = usual_gap_m(&survey.track);
        }
        plan.follow_partner_heights();
        plan.scope = plan.shared_scope();
        Ok(plan)
    }

    fn add_setup(&mut self, row: usize, inputs: &Inputs) -> Result<()> {
        let settings = inputs.settings;
        let soundings = self.soundings.get(row).map_or(&[][..], Vec::as_slice);
        let mut model = if self.kind == ModelKind::IceShelf {
            shelf_model(soundings, inputs)?
        } else {
            self.layered_model(soundings)?
        };
        if self.kind == ModelKind::Ridge {
            ridges::make_room_for_rubble(&mut model.quantities);
            ridges::make_room_for_rubble(&mut model.aliases);
        }
        let own = soundings
            .first()
            .and_then(|sounding| settings.soundings.get(&sounding.name));
        let mut setup = Setup {
            acquisitions: self.acquisitions(soundings, row),
            drilled: self
                .kind
                .preset()
                .map_or(0..0, |preset| preset.layers_drilled_as(Field::Drilled)),
            errors: None,
            layout: model.layout,
            shelf: model.shelf,
            parameters: model.parameters,
            free: Vec::new(),
            method: model.method,
            robust: settings.robust,
            total_m: own
                .and_then(|own| own.total_thickness_m)
                .or(settings.total_thickness_m),
            effort: self.effort(),
            shared_noise: self.shared_noise(),
        };
        choices::make_room_for_total(&mut setup);
        for (name, choice) in settings
            .parameters
            .iter()
            .chain(own.into_iter().flat_map(|own| &own.parameters))
        {
            match model
                .quantities
                .iter()
                .chain(&model.aliases)
                .find(|quantity| quantity.name == *name)
            {
                Some(quantity) => choices::apply(&mut setup, quantity, choice, settings)?,
                None => _ = self.unknown.insert(name.clone()),
            }
        }
        choices::check(&setup)?;
        self.setups.push(setup);
        self.quantities = model.quantities;
        Ok(())
    }

    fn acquisitions(&self, soundings: &[DcSounding], row: usize) -> Vec<Acquisition> {
        let dc = soundings
            .iter()
            .enumerate()
            .map(|(number, sounding)| Acquisition::Dc {
                electrodes: sounding
                    .readings
                    .iter()
                    .map(|reading| reading.electrodes)
                    .collect(),
                level: number
                    .checked_sub(1)
                    .filter(|_| self.kind == ModelKind::IceShelf)
                    .map(ParameterName::LevelFactor),
            });
        let em = self.surveys.iter().enumerate().map(|(number, part)| {
            let pairs = part.pairs.iter().map(|&pair| &part.survey.pairs[pair]);
            Acquisition::Em {
                pairs: pairs
                    .map(|pair| EmPair {
                        coil: pair.coil,
                        raised_m: pair.raised_m,
                        calibration: pair.calibration,
                    })
                    .collect(),
                height_m: (number > 0).then(|| part.height_m(row)),
            }
        });
        dc.chain(em).collect()
    }

    fn effort(&self) -> Effort {
        match self.survey() {
            _ if self.rows() < MANY_STATIONS => Effort::Exhaustive,
            Some(_) => Effort::Quick,
            None => Effort::Careful,
        }
    }

    fn shared_noise(&self) -> Option<f64> {
        self.survey().filter(|survey| {
            survey.track.len() >= MANY_STATIONS && !self.partners_change_height()
        })?;
        let noises = self.surveys.iter().flat_map(|part| {
            part.channels()
                .map(|channel| part.survey.info(channel).noise_ppm)
        });
        noises.reduce(f64::min)
    }

    fn scales(&self, soundings: &[DcSounding], height_m: f64) -> Scales {
        if let Some(curve) = SoundingCurve::new(soundings) {
            return Scales::Curve(curve);
        }
        if self.kind.preset().is_some()
            || self
                .surveys
                .first()
                .is_some_and(|part| part.survey.instrument.for_ice)
        {
            return Scales::Ice;
        }
        let spacings = self
            .surveys
            .iter()
            .flat_map(|part| &part.survey.pairs)
            .map(|pair| pair.coil.spacing_m);
        Scales::Land {
            reach_m: REACH_IN_SPACINGS * spacings.fold(0.0, f64::max) + height_m,
        }
    }

    fn layered_model(&self, soundings: &[DcSounding]) -> Result<DefaultModel> {
        let (has_dc, has_em) = (!soundings.is_empty(), !self.surveys.is_empty());
        let layout = layered::layout(self.kind, &self.settings, has_dc)?;
        let height_m = self.surveys.first().map_or(0.0, EmPart::usual_height_m);
        let defaults = Defaults {
            kind: self.kind,
            layout: &layout,
            scales: self.scales(soundings, height_m),
            settings: &self.settings,
            height_m,
            single_pair: self.has_single_pair(),
            dc_with_em: has_dc && has_em,
        };
        let (parameters, smoothing) = defaults.parameters()?;
        Ok(DefaultModel {
            quantities: Quantity::of_layers(&layout, !has_em),
            aliases: Quantity::of_layers(&layout, has_em),
            layout,
            shelf: None,
            parameters,
            method: smoothing.map_or(Method::Layers, Method::Smooth),
        })
    }

    /// All rows solve for the same parameters. A smooth model carries its locked layers along, since their neighbours
    /// are tied to them.
    fn choose_unknowns(&mut self) {
        let is_solved_for = |&index: &usize| {
            let is_smooth_layer =
                self.kind == ModelKind::Smooth && self.layout().conductivities().contains(&index);
            is_smooth_layer
                || self
                    .setups
                    .iter()
                    .any(|setup| !setup.parameters[index].locked)
        };
        let free: Vec<usize> = (0..self.setups[0].parameters.len())
            .filter(is_solved_for)
            .collect();
        for setup in &mut self.setups {
            setup.free.clone_from(&free);
        }
    }

    fn tie_stations(&mut self) -> Result<()> {
        let settings = &self.settings;
        ensure!(
            !settings.lateral || self.kind != ModelKind::Smooth,
            "a lateral inversion needs a model of few layers, not a smooth one"
        );
        let weight = within(
            "the lateral weight",
            settings.lateral_weight.unwrap_or(1.0),
            0.0,
            1e6,
            "",
        )?;
        if !settings.lateral || weight == 0.0 || self.setups[0].free.is_empty() || self.rows() < 2 {
            return Ok(());
        }
        self.weighting = self
            .survey()
            .filter(|_| settings.station_weights)
            .and_then(weighting);
        for setup in &mut self.setups {
            setup.method = Method::Lateral(weight);
        }
        Ok(())
    }

    /// The height is shown only where it is fitted, and the anisotropy only where it acts.
    fn hide_idle_quantities(&mut self) {
        let is_isotropic = |setup: &Setup| {
            let anisotropy = setup.parameter(ParameterName::Anisotropy);
            anisotropy.locked && anisotropy.value == 1.0
        };
        self.quantities.retain(|quantity| match quantity.parameter {
            name @ ParameterName::SensorHeight => {
                !self.surveys.is_empty() && self.setups[0].place_among_free(name).is_some()
            }
            ParameterName::Anisotropy => {
                !self.soundings.is_empty() && !self.setups.iter().all(is_isotropic)
            }
            _ => true,
        });
    }
}

fn shelf_model(soundings: &[DcSounding], inputs: &Inputs) -> Result<DefaultModel> {
    let laws = shelf::laws(inputs)?;
    let (parameters, quantities) = shelf::parameters(&laws, soundings, inputs.settings.water_s_m)?;
    Ok(DefaultModel {
        layout: Layout::Shelf {
            level_factors: soundings.len() - 1,
        },
        shelf: Some(laws),
        parameters,
        method: Method::Layers,
        quantities,
        aliases: Vec::new(),
    })
}

fn weighting(survey: &EmSurvey) -> Option<Weighting> {
    let channel = survey.nearest_channel(Component::Inphase, WEIGHTING_HZ)?;
    let (_, greatest_ppm) = extent(survey.series(channel).flatten().map(f64::abs))?;
    Some(Weighting {
        channel,
        greatest_ppm,
    })
}
