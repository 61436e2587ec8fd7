//! Everything in a project that the page can change, each with the type of its value and its place.
//!
//! To add a setting, add a line to the list in `settings!`. A misspelt name or field, or a value of another type,
//! does not compile.

use super::place::{MapEntry, Membership, OrDefault, Place, Visitor, WholeNumberEntry};
use crate::Keyed;
use crate::earth::Unit;
use crate::formats::{
    Column, DateOrder, DcQuantity, Decimal, ErrorKind, MnMeaning, MovingArray, NumberedColumns,
    ReadOptions, Role, TableKind, ZeroElectrode,
};
use crate::forward::{Array, Orientation};
use crate::ice::archie::Archie;
use crate::ice::brine::VolumeLaw;
use crate::ice::core::{CoreLaws, FormationLaw};
use crate::ice::firn::MixingLaw;
use crate::inversion::{Choice, Errors, ModelKind, Settings, SoundingSettings};
use crate::process::exponential::{Exponential, Origin};
use crate::process::{Processing, Stretch};
use crate::project::{Dataset, IceSettings, Project, Tab};
use crate::survey::{Instrument, PairSpec, Scale, Sensor};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// A setting whose value's type is known to the compiler.
pub trait TypedSetting: Clone + Into<Setting> {
    type Value: Serialize;
}

/// Each line `Name: Type = place;` makes a variant of [`Setting`], and a struct of the same name that is a
/// [`TypedSetting`]. `Name(which: Id)` is for a setting of which a project has several.
macro_rules! settings {
    (|$project:ident| $($name:ident $(($which:ident: $id:ty))?: $value:ty = $place:expr;)+) => {
        /// Any setting, as it travels between the engine and the browser.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Setting {
            $($name $(($id))?,)+
        }

        impl Setting {
            /// Lends the value to the visitor. `None` if the data set or coil pair that held it is gone.
            pub(super) fn visit(&self, $project: &mut Project, visitor: Visitor) -> Option<()> {
                match self {
                    $(Self::$name $(($which))? => Place::<$value>::visit($place, visitor),)+
                }
                Some(())
            }
        }

        $(
            #[derive(Clone, Debug)]
            pub struct $name $((pub $id))?;

            impl TypedSetting for $name {
                type Value = $value;
            }

            impl From<$name> for Setting {
                fn from($name $(($which))?: $name) -> Self {
                    Self::$name $(($which))?
                }
            }
        )+
    };
}

settings! {
    |project|
    ProjectName: Option<String> = OrDefault(&mut project.name, String::new());
    InUse(other: u32): bool = Membership(&mut dataset(project)?.uses, *other);

    // Reading the file
    FileHolds: Option<TableKind> = &mut read(project)?.kind;
    DcReadings: Option<DcQuantity> = &mut read(project)?.readings;
    DcErrors: Option<ErrorKind> = &mut read(project)?.error_kind;
    ElectrodeAtZero: Option<ZeroElectrode> = &mut read(project)?.zero_electrode;
    ElectrodeSpacing: Option<f64> = &mut read(project)?.electrode_spacing;
    LineOfReadings: Option<MovingArray> = &mut read(project)?.moving_array;
    ElectrodeArray: Option<Array> = &mut read(project)?.array;
    MnColumn: Option<MnMeaning> = &mut read(project)?.mn;
    NumberedColumnsAre: Option<NumberedColumns> = &mut read(project)?.series;
    LengthUnit: Option<Unit> = &mut read(project)?.length_unit;
    EmUnit: Option<Unit> = &mut read(project)?.unit;
    DecimalMark: Option<Decimal> = &mut read(project)?.decimal;
    Dates: Option<DateOrder> = &mut read(project)?.date_order;
    Encoding: Option<String> = &mut read(project)?.encoding;
    Sheet: Option<String> = &mut read(project)?.sheet;
    Columns: BTreeMap<String, Column> = &mut read(project)?.columns;
    ColumnRole(name: String): Role = &mut column(project, name)?.role;
    ColumnUnit(name: String): Option<Unit> = &mut column(project, name)?.unit;
    ColumnFrequency(name: String): Option<f64> = &mut column(project, name)?.frequency_hz;
    ColumnSpacing(name: String): Option<f64> = &mut column(project, name)?.spacing_m;
    ColumnOrientation(name: String): Option<Orientation> = &mut column(project, name)?.orientation;

    // The sensor
    Unconfirmed: bool = &mut dataset(project)?.unconfirmed;
    InstrumentName(owner: SensorOwner): Option<String> = &mut sensor(project, *owner)?.instrument;
    SensorOrientation(owner: SensorOwner): Option<Orientation> =
        &mut sensor(project, *owner)?.orientation;
    CoilSpacing: Option<f64> = &mut dataset(project)?.sensor.spacing_m;
    BuckingCoil: Option<f64> = &mut dataset(project)?.sensor.bucking_m;
    SensorHeight(owner: SensorOwner): Option<f64> = &mut sensor(project, *owner)?.height_m;
    IgnoreBucking(owner: SensorOwner): bool = &mut sensor(project, *owner)?.ignore_bucking;
    Noise(owner: SensorOwner): Option<f64> = &mut sensor(project, *owner)?.noise_ppm;
    FurtherNoise(owner: SensorOwner): Option<f64> = &mut sensor(project, *owner)?.noise_percent;
    Custom(owner: SensorOwner): Option<Instrument> = &mut sensor(project, *owner)?.custom;
    ConductivityScale: Option<Scale> = &mut dataset(project)?.sensor.scale;
    ChannelInUse(name: String): Option<bool> =
        MapEntry(&mut dataset(project)?.sensor.channels, name);

    // The user's own instrument
    CustomName(owner: SensorOwner): String = &mut custom(project, *owner)?.name;
    CustomBucking(owner: SensorOwner): Option<f64> = &mut custom(project, *owner)?.bucking_m;
    CustomInphaseZeroed(owner: SensorOwner): bool = &mut custom(project, *owner)?.inphase_zeroed;
    CustomPairs(owner: SensorOwner): Vec<PairSpec> = &mut custom(project, *owner)?.pairs;
    PairFrequency(id: PairId): f64 = &mut pair(project, *id)?.frequency_hz;
    PairSpacing(id: PairId): f64 = &mut pair(project, *id)?.spacing_m;
    PairOrientation(id: PairId): Orientation = &mut pair(project, *id)?.orientation;
    PairNoise(id: PairId): [f64; 2] = &mut pair(project, *id)?.noise_ppm;

    // Processing
    LeftOut: Vec<Stretch> = &mut processing(project)?.left_out;
    FreeAir: Vec<Stretch> = &mut processing(project)?.free_air;
    Despike: Option<f64> = &mut processing(project)?.despike;
    ClockOffset: Option<f64> = &mut processing(project)?.clock_offset_s;
    CloseLoop: bool = &mut processing(project)?.close_loop;
    Splits: Vec<usize> = &mut processing(project)?.splits;
    Gap: Option<f64> = &mut processing(project)?.gap_m;
    AverageOver: Option<f64> = &mut processing(project)?.average_m;
    Reach: Option<f64> = &mut processing(project)?.reach_m;

    // The inversion
    Model: Option<ModelKind> = &mut inversion(project)?.model;
    Layers: Option<usize> = &mut inversion(project)?.layers;
    WaterConductivity: Option<f64> = &mut inversion(project)?.water_s_m;
    ReferenceError: Option<f64> = &mut inversion(project)?.reference_percent;
    ErrorFloor: Option<f64> = &mut inversion(project)?.error_floor_percent;
    ErrorBudget: Errors = &mut inversion(project)?.errors;
    Robust: bool = &mut inversion(project)?.robust;
    Together: bool = &mut inversion(project)?.together;
    ExponentialStart: bool = &mut inversion(project)?.exponential_start;
    HolePriors: bool = &mut inversion(project)?.hole_priors;
    Lateral: bool = &mut inversion(project)?.lateral;
    LateralWeight: Option<f64> = &mut inversion(project)?.lateral_weight;
    StationWeights: bool = &mut inversion(project)?.station_weights;
    Sharp: bool = &mut inversion(project)?.sharp;
    SmoothDepth: Option<f64> = &mut inversion(project)?.smooth_depth_m;
    ReferenceConductivity: Option<f64> = &mut inversion(project)?.reference_s_m;
    DensityLaw: Option<MixingLaw> = &mut inversion(project)?.mixing_law;
    SeparateFirn: bool = &mut inversion(project)?.separate_firn;
    CrossingAngle: Option<f64> = &mut inversion(project)?.crossing_degrees;
    Parameters: BTreeMap<String, Choice> = &mut inversion(project)?.parameters;
    Soundings: BTreeMap<String, SoundingSettings> = &mut inversion(project)?.soundings;
    TotalThickness(scope: Scope): Option<f64> = total_thickness(project, scope)?;
    ReadingsLeftOut(name: String): Vec<usize> = &mut sounding(project, name)?.left_out;

    // One parameter of the model
    Parameter(id: ParameterId): Option<Choice> =
        MapEntry(parameters(project, &id.scope)?, &id.name);
    ParameterValue(id: ParameterId): Option<f64> = &mut parameter(project, id)?.value;
    ParameterLocked(id: ParameterId): Option<bool> = &mut parameter(project, id)?.locked;
    ParameterLow(id: ParameterId): Option<f64> = &mut parameter(project, id)?.low;
    ParameterHigh(id: ParameterId): Option<f64> = &mut parameter(project, id)?.high;
    ParameterError(id: ParameterId): Option<f64> = &mut parameter(project, id)?.error;

    // The ice at a drilled site
    SiteThickness: Option<f64> = &mut dataset(project)?.known.thickness_m;
    SiteThicknessError: Option<f64> = &mut dataset(project)?.known.thickness_error_m;
    SitePlateletThickness: Option<f64> = &mut dataset(project)?.known.platelet_m;
    SiteIceConductivity: Option<f64> = &mut dataset(project)?.known.ice_s_m;
    SitePlateletConductivity: Option<f64> = &mut dataset(project)?.known.platelet_s_m;
    Rungs: Vec<(usize, usize, f64)> = &mut dataset(project)?.known.marks;

    // The exponential
    ExponentialOrigin: Option<Origin> = &mut exponential(project)?.origin;
    ExponentialChannel: Option<String> = &mut exponential(project)?.channel;
    ExponentialCoefficients: Vec<f64> = &mut exponential(project)?.coefficients;

    // Porosity, cores and anisotropy
    BrineConductivity: Option<f64> =
        OrDefault(&mut ice(project)?.archie.brine_s_m, Archie::default().brine_s_m);
    BrineError: Option<f64> =
        OrDefault(&mut ice(project)?.archie.brine_error_s_m, Archie::default().brine_error_s_m);
    IceExponent: Option<f64> =
        OrDefault(&mut ice(project)?.archie.exponent, Archie::default().exponent);
    IceExponentError: Option<f64> =
        OrDefault(&mut ice(project)?.archie.exponent_error, Archie::default().exponent_error);
    PlateletExponent: Option<f64> = &mut ice(project)?.platelet_exponent;
    BrineVolumeLaw: VolumeLaw = &mut ice(project)?.laws.volume;
    FormationFactorLaw: FormationLaw = &mut ice(project)?.laws.formation;
    FormationFactor: Option<f64> =
        OrDefault(&mut ice(project)?.laws.factor, CoreLaws::default().factor);
    FormationExponent: Option<f64> =
        OrDefault(&mut ice(project)?.laws.exponent, CoreLaws::default().exponent);
    CoreName: Option<String> = &mut ice(project)?.core;
    DrilledAtSounding: Option<f64> = &mut ice(project)?.drilled_m;
    TrustInCore: Option<f64> = &mut ice(project)?.reference_percent;

    // The planner
    PlannerArray: Option<Array> = &mut project.planner.array;
    PlannerShortest: Option<f64> = &mut project.planner.shortest_m;
    PlannerLongest: Option<f64> = &mut project.planner.longest_m;
    PlannerErrors: Errors = &mut project.planner.errors;
    PlannerModel: Option<ModelKind> = &mut project.planner.model;
    PlannerLayers: Option<usize> = &mut project.planner.layers;
    PlannerThickest: Option<f64> = &mut project.planner.thickest_m;
    PlannerStations: Option<usize> = &mut project.planner.stations;
    PlannerSeed: Option<u32> = &mut project.planner.seed;
    PlannerKeel: Option<f64> = &mut project.planner.ridge.keel_m;
    PlannerKeelWidth: Option<f64> = &mut project.planner.ridge.width_m;
    PlannerConsolidated: Option<f64> = &mut project.planner.ridge.consolidated_m;
    PlannerValue(name: String): Option<f64> = MapEntry(&mut project.planner.values, name);

    // The view
    OpenTab: Option<Tab> = &mut project.view.tab;
    OpenRow: usize = &mut project.view.row;
    Window: Option<(f64, f64)> = &mut project.view.window;
    TrialModel: BTreeMap<String, f64> = &mut project.view.trial;
    TrialValue(name: String): Option<f64> = MapEntry(&mut project.view.trial, name);
    Shown(choice: ViewChoice): Option<String> = MapEntry(&mut project.view.choices, choice.key());
    PosteriorSeed: Option<u64> = WholeNumberEntry(&mut project.view.choices, ViewChoice::Seed.key());
}

impl Setting {
    /// The present value, or null. Reaching it may add empty entries to the project's maps, so give this a copy.
    pub(crate) fn value(&self, copy: &mut Project) -> Value {
        let mut value = Value::Null;
        self.visit(copy, &mut |stored| value = stored.get());
        value
    }
}

keyed_enum! {
    /// A small choice of what to show. The view keeps each as text, under its key.
    ViewChoice {
        Brush = "brush", "A drag across the plot";
        RungHeight = "height", "Height of the next rung";
        MapColour = "map", "Colour the map by";
        SectionColour = "section", "Colour the section by";
        Sensitivity = "sensitivity", "Whether the section shows its sensitivity";
        TablePage = "page", "Page of a table";
        Parameter = "parameter", "Parameter whose bounds are shown";
        Reading = "reading", "Reading whose reduction is shown";
        Chain = "chain", "Length of the posterior's chains";
        Seed = "seed", "Seed of the posterior";
        Across = "across", "Horizontal axis of the posterior";
        Up = "up", "Vertical axis of the posterior";
        IceConductivity = "sigma", "Ice conductivity in the calculator";
        IceConductivityError = "error", "Its error";
        PlateletConductivity = "platelets", "Platelet conductivity in the calculator";
    }
}

/// Whose sensor is meant: the selected data set's or the planner's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SensorOwner {
    Dataset,
    Planner,
}

/// A coil pair of the user's own instrument.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PairId {
    pub owner: SensorOwner,
    pub index: usize,
}

/// What a constraint holds for: every station, or the DC sounding of this name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scope {
    Survey,
    Sounding(String),
}

impl Scope {
    /// The parameter with this result column.
    pub fn parameter(self, name: &str) -> ParameterId {
        ParameterId {
            scope: self,
            name: name.into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParameterId {
    scope: Scope,
    name: String,
}

/// The selected data set.
fn dataset(project: &mut Project) -> Option<&mut Dataset> {
    let place = project.place_of(project.view.dataset?)?;
    project.datasets.get_mut(place)
}

fn read(project: &mut Project) -> Option<&mut ReadOptions> {
    Some(&mut dataset(project)?.read)
}

fn processing(project: &mut Project) -> Option<&mut Processing> {
    Some(&mut dataset(project)?.processing)
}

fn inversion(project: &mut Project) -> Option<&mut Settings> {
    Some(&mut dataset(project)?.inversion)
}

fn exponential(project: &mut Project) -> Option<&mut Exponential> {
    Some(&mut dataset(project)?.exponential)
}

fn ice(project: &mut Project) -> Option<&mut IceSettings> {
    Some(&mut dataset(project)?.ice)
}

fn column<'a>(project: &'a mut Project, name: &str) -> Option<&'a mut Column> {
    Some(read(project)?.columns.entry(name.into()).or_default())
}

fn sensor(project: &mut Project, owner: SensorOwner) -> Option<&mut Sensor> {
    Some(match owner {
        SensorOwner::Dataset => &mut dataset(project)?.sensor,
        SensorOwner::Planner => &mut project.planner.sensor,
    })
}

fn custom(project: &mut Project, owner: SensorOwner) -> Option<&mut Instrument> {
    sensor(project, owner)?.custom.as_mut()
}

fn pair(project: &mut Project, id: PairId) -> Option<&mut PairSpec> {
    custom(project, id.owner)?.pairs.get_mut(id.index)
}

fn sounding<'a>(project: &'a mut Project, name: &str) -> Option<&'a mut SoundingSettings> {
    Some(
        inversion(project)?
            .soundings
            .entry(name.into())
            .or_default(),
    )
}

fn total_thickness<'a>(project: &'a mut Project, scope: &Scope) -> Option<&'a mut Option<f64>> {
    Some(match scope {
        Scope::Survey => &mut inversion(project)?.total_thickness_m,
        Scope::Sounding(name) => &mut sounding(project, name)?.total_thickness_m,
    })
}

fn parameters<'a>(
    project: &'a mut Project,
    scope: &Scope,
) -> Option<&'a mut BTreeMap<String, Choice>> {
    Some(match scope {
        Scope::Survey => &mut inversion(project)?.parameters,
        Scope::Sounding(name) => &mut sounding(project, name)?.parameters,
    })
}

fn parameter<'a>(project: &'a mut Project, id: &ParameterId) -> Option<&'a mut Choice> {
    Some(
        parameters(project, &id.scope)?
            .entry(id.name.clone())
            .or_default(),
    )
}
