//! The keys of a case. Each is declared once, here; its place in files, CSV headers and flags,
//! its part in a case's identity, its column, its row in the docs and its axis in figures follow.

use super::declaration::{Declaration, Kind, Named, Role, field};
use crate::case::{Case, Value};
use scalings::units::Dimension;
use solver_core::{Engine, Geometry, LossSite, Softening, Tip};
use std::sync::LazyLock;

impl Named for Geometry {
    const NAMES: &[(&str, Self)] = &[("plane-strain", Self::PlaneStrain), ("radial", Self::Radial)];
}

impl Named for Tip {
    const NAMES: &[(&str, Self)] = &[("cohesive", Self::Cohesive), ("lefm", Self::Lefm)];
}

impl Named for LossSite {
    const NAMES: &[(&str, Self)] = &[("fracture", Self::Fracture), ("pipe", Self::Pipe)];
}

impl Named for Engine {
    const NAMES: &[(&str, Self)] =
        &[("moving-mesh", Self::MovingMesh), ("fixed-grid", Self::FixedGrid)];
}

impl Named for Softening {
    const NAMES: &[(&str, Self)] = &[
        ("linear", Self::Linear),
        ("exponential", Self::Exponential),
        ("bilinear", Self::Bilinear),
        ("trapezoidal", Self::Trapezoidal),
    ];
}

/// The friction factors of Liu & Lecampion's first table, by first author and year: `(α_e, α_c)`.
pub const ROUGHNESS_MODELS: [(&str, (f64, f64)); 8] = [
    ("lomize-1951", (1.5, 6.0)),
    ("louis-1969", (1.5, 8.8)),
    ("renshaw-1995", (2.0, 1.5)),
    ("zimmerman-1996", (2.0, 1.5)),
    ("xiong-2011", (1.0, 1.0)),
    ("garagash-2015", (1.0, 1.0)),
    ("xie-2015", (2.0, 5.65)),
    ("zhang-2015", (1.12, 1e-3)),
];

macro_rules! keys {
    ($($variant:ident $name:literal $kind:expr, $words:literal, $symbol:literal, $help:literal $(.$method:ident($($argument:expr),*))*;)*) => {
        /// The order is that of the tables' rows: later keys vary faster in a grid.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $($variant),* }

        pub const NAMES: [&str; [$($name),*].len()] = [$($name),*];
        pub const ALL: [Key; NAMES.len()] = [$(Key::$variant),*];

        static DECLARATIONS: [Declaration; NAMES.len()] = {
            use {input::value::Bounds::*, Dimension::*, Kind::*};
            [$(Declaration::new($kind, $words, $symbol, $help)$(.$method($($argument),*))*),*]
        };
    };
}

keys! {
    Label "label" Text, "Label", "", "A name for the case. It is no part of the case's identity";
    Geometry "geometry" Choice(Geometry::names), "Geometry", "", "A plane fracture with two wings, or a penny whose length is its radius"
        .field(field!(physics.geometry));
    Km "km" Number(Positive), "Toughness number", "K_{m}", "Toughness number at t = t_cm. Plane and Newtonian, it is the constant K′/(E′³ μ′ Q)^¼"
        .field(field!(physics.km)).required();
    StressRatio "stress_ratio" Number(ZeroOrMore), "Confinement", "σ_{o}/σ_{c}", "Confining stress over cohesive strength, σo/σc"
        .field(field!(physics.stress_ratio)).required().applies(Case::has_cohesive_scale);
    AlphaE "alpha_e" Number(ZeroOrMore), "Roughness exponent", "α_{e}", "Exponent of the friction factor 1 + αc (wR/w)^αe: 0 is smooth, 2 is the paper's rough wall. Required with a cohesive tip"
        .field(field!(physics.alpha_e)).required();
    AlphaC "alpha_c" Number(ZeroOrMore), "Roughness coefficient", "α_{c}", "Coefficient αc of the friction factor"
        .field(field!(physics.alpha_c));
    RoughnessRatio "roughness_ratio" Number(Positive), "Roughness", "w_{R}/w_{c}", "roughness over wc"
        .field(field!(physics.roughness_ratio)).applies(|case| case.has_cohesive_scale() || case.physics.is_smooth());
    RoughnessModel "roughness_model" Choice(|| ROUGHNESS_MODELS.map(|model| model.0).into()), "Roughness model", "", "A published pair of alpha_e and alpha_c"
        .rivals(&["alpha_e", "alpha_c"]);
    Tip "tip" Choice(Tip::names), "Tip", "", "Propagation condition"
        .field(field!(physics.tip));
    Softening "softening" Choice(Softening::names), "Softening", "", "Traction law, at equal strength and fracture energy"
        .field(field!(physics.softening)).applies(|case| case.physics.tip == Tip::Cohesive);
    Lag "lag" Flag, "Lag", "", "false holds the fluid front at the tip; only for a smooth LEFM tip"
        .field(field!(physics.lag));
    NotchRatio "notch_ratio" Number(Positive), "Notch size", "a_{0}/L_{coh}", "notch_size over L_coh. With no notch, the source is a point"
        .field(field!(physics.notch_ratio));
    ComplianceRatio "compliance_ratio" Number(ZeroOrMore), "Compliance ratio", "", "U σc/(wc L_coh), or radial U σc/(wc L_coh²). Needs a notch or a hole"
        .field(field!(physics.compliance_ratio)).applies(Case::has_cohesive_scale);
    LeakOffRatio "leak_off_ratio" Number(ZeroOrMore), "Leak-off ratio", "", "2 C_L √t_cm / wc"
        .field(field!(physics.leak_off_ratio)).applies(Case::has_cohesive_scale);
    FlowIndex "flow_index" Number(Between(0.1, 1.0)), "Flow index", "n", "Power-law index n of the fluid; 1 is Newtonian"
        .field(field!(physics.flow_index));
    ShutIn "shut_in" Moment, "Shut-in time", "t_{s}", "When the pump stops: a number in t_cm, or with a unit for a physical case"
        .field(field!(physics.shut_in)).applies(Case::has_cohesive_scale).twin("shut_in", |physical| physical.units.time);
    Pump "pump" Text, "Pump", "", "Changes of rate: the name of a [pumps.NAME] section, or the path of a table of time and injection_rate";
    StopAtArrest "stop_at_arrest" Flag, "Stop at arrest", "", "Whether the run ends when the tip rests after the pump's last stop, or goes on to closure (default true with shut_in, and else false)"
        .field(field!(physics.stop_at_arrest));
    SampleSizeRatio "sample_size_ratio" Number(Positive), "Sample size over L_{coh}", "", "sample_size over L_coh"
        .field(field!(physics.sample_size_ratio)).applies(Case::has_cohesive_scale);
    SampleThicknessRatio "sample_thickness_ratio" Number(Positive), "Sample thickness over L_{coh}", "", "sample_thickness over L_coh"
        .field(field!(physics.sample_thickness_ratio)).applies(Case::has_cohesive_scale);
    GaugePositionRatio "gauge_position_ratio" Number(ZeroOrMore), "Gauge position over L_{coh}", "", "gauge_position over L_coh"
        .field(field!(physics.gauge_position_ratio)).applies(Case::has_cohesive_scale);
    ContactOpeningRatio "contact_opening_ratio" Number(Positive), "Contact opening", "w_{contact}/w_{c}", "contact_opening over wc (default roughness_ratio)"
        .field(field!(physics.contact_opening_ratio)).applies(Case::has_cohesive_scale);
    ContactStressRatio "contact_stress_ratio" Number(Positive), "Contact stress", "S/σ_{c}", "contact_stress over σc"
        .field(field!(physics.contact_stress_ratio)).applies(Case::has_cohesive_scale);
    BoreholeRadiusRatio "borehole_radius_ratio" Number(Positive), "Hole radius", "a/L_{coh}", "borehole_radius over L_coh"
        .field(field!(physics.borehole_radius_ratio));
    FlawSizeRatio "flaw_size_ratio" Number(Positive), "Flaw size", "b/L_{coh}", "flaw_size over L_coh"
        .field(field!(physics.flaw_size_ratio));
    MaxStressRatio "max_stress_ratio" Number(ZeroOrMore), "Greatest stress", "σ_{H}/σ_{c}", "max_stress over σc"
        .field(field!(physics.max_stress_ratio));
    EntryLossRatio "entry_loss_ratio" Number(ZeroOrMore), "Entry loss", "Δp_{entry}/σ_{c}", "entry_loss over σc"
        .field(field!(physics.entry_loss_ratio)).applies(Case::has_cohesive_scale);
    EntryLossExponent "entry_loss_exponent" Number(Between(0.5, 2.0)), "Exponent of the entry loss", "β", "The entry loss goes as the inflow to this power: from 0.5 for a tortuous path to 2 for perforations"
        .field(field!(physics.entry_loss_exponent));
    EntryLossSite "entry_loss_site" Choice(LossSite::names), "Site of the entry loss", "", "Whether the entry loss is between the compliance and the fracture, or in the pipe between the gauge and the compliance"
        .field(field!(physics.entry_loss_site));
    PlaneStrainModulus "plane_strain_modulus" Quantity(&[Stress], Positive), "Plane-strain modulus", "E′", "E′ = E/(1 − ν²)"
        .derived(|physical, _| Some(physical.injection.plane_strain_modulus)).rivals(&["youngs_modulus", "poisson_ratio"]);
    YoungsModulus "youngs_modulus" Quantity(&[Stress], Positive), "Young’s modulus", "E", "E, with poisson_ratio, in place of E′";
    PoissonRatio "poisson_ratio" Number(Between(0.0, 0.5)), "Poisson’s ratio", "ν", "ν, with youngs_modulus; and for a hole and the faces of a cylinder, which otherwise take 0.25"
        .role(Role::Physical);
    CohesiveStrength "cohesive_strength" Quantity(&[Stress], Positive), "Cohesive strength", "σ_{c}", "Peak traction σc. An LEFM tip can do without";
    CriticalOpening "critical_opening" Quantity(&[Length], Positive), "Critical opening", "w_{c}", "wc = 2 Gc/σc, whatever the softening"
        .derived(|physical, _| physical.strength.map(|_| physical.units.width)).rivals(&["fracture_energy", "toughness"]);
    FractureEnergy "fracture_energy" Quantity(&[EnergyPerArea], ZeroOrMore), "Fracture energy", "G_{c}", "Gc, in place of critical_opening"
        .derived(|physical, _| Some(physical.fracture_energy())).rivals(&["toughness"]);
    Toughness "toughness" Quantity(&[Dimension::Toughness], ZeroOrMore), "Toughness", "K_{Ic}", "KIc = √(Gc E′), in place of critical_opening. Not K′: hfsweep multiplies by √(32/π)"
        .derived(|physical, _| Some(physical.toughness()));
    ConfiningStress "confining_stress" Quantity(&[Stress], ZeroOrMore), "Confining stress", "σ_{o}", "σo, positive in compression"
        .derived(|physical, _| Some(physical.injection.confining_stress));
    Viscosity "viscosity" Quantity(&[Dimension::Viscosity], ZeroOrMore), "Viscosity", "μ", "Dynamic viscosity μ. Not μ′: hfsweep multiplies by 12"
        .rivals(&["consistency"]);
    Consistency "consistency" Quantity(&[Dimension::Consistency, Dimension::Viscosity], Positive), "Consistency", "k", "k of a power-law fluid, with flow_index, in place of viscosity";
    InjectionRate "injection_rate" Quantity(&[RatePerHeight, VolumeRate], Positive), "Injection rate", "Q", "The pump's whole rate. Radial, a volume rate; plane, for both wings, per unit height or a volume rate with height"
        .derived(|physical, unit| (unit == RatePerHeight && physical.injection.geometry == Geometry::PlaneStrain).then_some(physical.injection.rate));
    Height "height" Quantity(&[Length], Positive), "Height", "H", "Height of a plane fracture. It divides a volume rate and a compliance. The run ends when the fracture is as long, from tip to tip, unless it is a slab";
    Slab "slab" Flag, "Slab", "", "Whether a plane fracture cuts right through its height, so that it may grow longer than that (default true in a sample, and else false)"
        .role(Role::Physical);
    NotchSize "notch_size" Quantity(&[Length], Positive), "Notch size", "a_{0}", "Half-length or radius of the starting notch, borehole included"
        .twin("notch_ratio", |physical| physical.units.length);
    Compliance "compliance" Quantity(&[CompliancePerHeight, Dimension::Compliance], ZeroOrMore), "Compliance", "U", "Volume that pump and lines store per pressure; plane, per unit height or with height. Needs a notch or a hole"
        .twin("compliance_ratio", |physical| physical.units.volume(physical.injection.geometry) / physical.units.stress);
    LeakOff "leak_off" Quantity(&[Dimension::LeakOff], ZeroOrMore), "Leak-off coefficient", "C_{L}", "Carter's coefficient C_L, of one face. Not C′: hfsweep multiplies by 2"
        .twin("leak_off_ratio", |physical| 0.5 * physical.units.width / physical.units.time.sqrt());
    Duration "duration" Quantity(&[Time], Positive), "Duration", "", "When the run ends; and the pump too, unless shut_in is earlier";
    SampleSize "sample_size" Quantity(&[Length], Positive), "Sample size", "", "Full size of a sample along the fracture, or its diameter, with the inlet at its centre. Its faces act, and the run ends 0.9 of the way to one"
        .twin("sample_size_ratio", |physical| physical.units.length);
    SampleThickness "sample_thickness" Quantity(&[Length], Positive), "Sample thickness", "", "Its full size across the fracture (default sample_size)"
        .derived(|physical, _| physical.sample_size).applies(Case::has_faces)
        .twin("sample_thickness_ratio", |physical| physical.units.length);
    GaugePosition "gauge_position" Quantity(&[Length], ZeroOrMore), "Gauge position", "", "A distance from the inlet at which opening and pressure are reported"
        .twin("gauge_position_ratio", |physical| physical.units.length);
    ContactOpening "contact_opening" Quantity(&[Length], Positive), "Contact opening", "w_{contact}", "The opening at which walls that have opened touch again (default roughness)"
        .twin("contact_opening_ratio", |physical| physical.units.width);
    ContactStress "contact_stress" Quantity(&[Stress], Positive), "Contact stress", "S", "The contact stress that then halves that opening"
        .twin("contact_stress_ratio", |physical| physical.units.stress);
    Roughness "roughness" Quantity(&[Length], Positive), "Roughness", "w_{R}", "The walls' roughness wR: the length in the friction factor, and the opening at which they touch, even if alpha_e is 0. Without it, wR follows wc, and so changes with the strength and the toughness"
        .twin("roughness_ratio", |physical| physical.units.width);
    BoreholeRadius "borehole_radius" Quantity(&[Length], Positive), "Hole radius", "a", "Radius of an open hole, with two plane wings. It needs flaw_size, and excludes a notch"
        .twin("borehole_radius_ratio", |physical| physical.units.length);
    FlawSize "flaw_size" Quantity(&[Length], Positive), "Flaw size", "b", "Depth of the flaw on each side of the hole, from its wall"
        .twin("flaw_size_ratio", |physical| physical.units.length);
    MaxStress "max_stress" Quantity(&[Stress], ZeroOrMore), "Greatest stress", "σ_{H}", "The far stress along the fracture, which only a hole feels. By default, the confining stress"
        .twin("max_stress_ratio", |physical| physical.units.stress);
    EntryLoss "entry_loss" Quantity(&[Stress], ZeroOrMore), "Entry loss", "Δp_{entry}", "The fall in pressure from the well to the fracture, when the inflow is the pump's first rate (default 0)"
        .twin("entry_loss_ratio", |physical| physical.units.stress);
    Engine "engine" Choice(Engine::names), "Engine", "", "Discretisation"
        .role(Role::Solver).field(field!(settings.engine));
    Tolerance "tolerance" Number(Between(1e-5, 0.1)), "Tolerance", "", "Moving mesh: relative error allowed in length, inlet opening and inlet pressure"
        .role(Role::Solver).field(field!(settings.tolerance)).applies(|case| !is_on_grid(case));
    SmallScaleFraction "small_scale_fraction" Number(Between(1e-6, 0.99)), "Threshold of stage III", "", "Stage III begins when the cohesive length falls below this share of the length beyond the notch"
        .role(Role::Solver).field(field!(settings.small_scale_fraction));
    CellSize "cell_size" Number(Positive), "Cell size", "h/L_{coh}", "Fixed grid: cell size in L_coh. Required by that engine"
        .role(Role::Solver).field(field!(settings.cell_size)).applies(is_on_grid);
    MaxCells "max_cells" Count(20, 5000), "Most cells", "", "Fixed grid: stop at this many cells"
        .role(Role::Solver).field(field!(settings.max_cells)).applies(is_on_grid);
    StopRules "stop_rules" Flag, "Stop rules", "", "Fixed grid: stop at a fluid fraction of 0.99, or within 5% of LHFM, as the paper does"
        .role(Role::Solver).field(field!(settings.stop_rules)).applies(is_on_grid);
}

/// The name of a key, if `name` is its symbol or another spelling; and else `name`.
pub fn respell(name: &str) -> &str {
    if NAMES.contains(&name) {
        return name;
    }
    match input::names::normalise(name).as_str() {
        "k_m" => "km",
        "σo/σc" | "σ_o/σ_c" | "stressratio" => "stress_ratio",
        "αe" | "α_e" | "alphae" => "alpha_e",
        "αc" | "α_c" | "alphac" => "alpha_c",
        "poissons_ratio" => "poisson_ratio",
        _ => name,
    }
}

/// Each of some names and values, with the key of that name.
pub fn named<'a>(
    inputs: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<Vec<(Key, String)>, String> {
    let keyed = |(name, value): (&str, &str)| {
        Ok((ALL[input::names::find(respell(name), &NAMES)?], value.to_owned()))
    };
    inputs.into_iter().map(keyed).collect()
}

fn is_on_grid(case: &Case) -> bool {
    case.settings.engine == Engine::FixedGrid
}

static DEFAULTS: LazyLock<[Option<Value>; ALL.len()]> =
    LazyLock::new(|| ALL.map(|key| (key.declaration().field?.get)(&Case::blank())));

impl Key {
    pub fn named(name: &str) -> Option<Self> {
        input::names::position(respell(name), &NAMES).map(|index| ALL[index])
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub fn declaration(self) -> &'static Declaration {
        &DECLARATIONS[self as usize]
    }

    pub fn kind(self) -> Kind {
        self.declaration().kind
    }

    pub fn role(self) -> Role {
        self.declaration().role
    }

    /// What the solver has for it when it is not given.
    pub fn default(self) -> Option<&'static Value> {
        DEFAULTS[self as usize].as_ref()
    }

    /// What it means, and its default.
    pub fn help(self) -> String {
        let Declaration { help, is_required, .. } = self.declaration();
        match self.default().filter(|_| !is_required) {
            Some(Value::Number(number, _)) => {
                format!("{help} (default {})", input::words::number(*number))
            }
            Some(Value::Flag(flag)) => format!("{help} (default {flag})"),
            Some(Value::Choice(index)) => format!("{help} (default {})", self.choices()[*index]),
            _ => help.to_string(),
        }
    }

    pub fn choices(self) -> Vec<&'static str> {
        if let Kind::Choice(names) = self.kind() { names() } else { Vec::new() }
    }

    /// Whether it and `other` fix the same thing.
    pub fn is_rival_of(self, other: Self) -> bool {
        let names = |a: Self, b: Self| {
            let Declaration { rivals, twin, .. } = a.declaration();
            rivals.contains(&b.name()) || twin.is_some_and(|twin| twin.0 == b.name())
        };
        self != other && (names(self, other) || names(other, self))
    }

    /// Its value in `case`: as typed or derived, in SI if `dimension` is given, and else as the
    /// solver has it.
    pub fn value(self, case: &Case, dimension: Option<Dimension>) -> Option<Value> {
        let Declaration { field, derived, applies, twin, .. } = self.declaration();
        let given = case.given.iter().find(|given| given.0 == self.name()).map(|given| &given.1);
        let solved = || (field.as_ref()?.get)(case);
        if case.is_invalid && self != Self::Label {
            // A number that was not typed may be fixed by another key, so only a choice has its default.
            let default =
                self.default().filter(|_| matches!(self.kind(), Kind::Choice(_) | Kind::Flag));
            let is_asked =
                |value: &&Value| !matches!(value, Value::Number(_, own) if *own != dimension);
            return given.or(default).filter(is_asked).cloned();
        }
        match (given, dimension) {
            _ if self == Self::Label => case.label.clone().map(Value::Text),
            _ if self == Self::Km => Some(Value::Number(case.toughness_number(1.0), None)),
            _ if self == Self::StopAtArrest => Some(Value::Flag(case.physics.stops_at_arrest())),
            _ if self == Self::Slab => {
                let height = case.given("height").filter(|_| !case.is_migrated);
                height.map(|_| Value::Flag(case.physics.height_ratio.is_none()))
            }
            (Some(Value::Number(_, own)), _) if *own == dimension => given.cloned(),
            (_, Some(_)) if field.is_none() && !applies(case) => None,
            (_, Some(unit)) => {
                let physical = case.physical.as_deref()?;
                let scaled = || {
                    if let Value::Number(ratio, _) = solved()? {
                        Some(ratio * twin.as_ref()?.1(physical))
                    } else {
                        None
                    }
                };
                Some(Value::Number(derived(physical, unit).or_else(scaled)?, dimension))
            }
            (Some(Value::Choice(_)), None) => given.cloned(),
            (_, None) => solved().filter(|_| applies(case)),
        }
    }
}
