//! The multiples of SI units in which rock and pumps are spoken of.

/// The size in SI, and the name, of the unit that suits a `typical` value in the SI `unit`.
pub fn familiar_unit(unit: &str, typical: f64) -> (f64, &str) {
    match (unit, typical.abs()) {
        ("1" | "none", _) => (1.0, ""),
        ("Pa", 1e9..) => (1e9, "GPa"),
        ("Pa", 1e4..) => (1e6, "MPa"),
        ("Pa/s", _) => (1e6, "MPa/s"),
        ("Pa√m", _) => (1e6, "MPa√m"),
        ("m", ..3e-4) => (1e-6, "µm"),
        ("m", ..0.5) => (1e-3, "mm"),
        ("m³/s", ..1e-5) => (1e-6 / 60.0, "mL/min"),
        ("Pa·s", ..0.1) => (1e-3, "mPa·s"),
        ("m³/Pa", _) => (1e-12, "mL/MPa"),
        _ => (1.0, unit),
    }
}
