"""Written by the Rust tests from the keys' declarations, when HFSWEEP_UPDATE_DOCS is set."""

from typing import TypedDict


class Keys(TypedDict, total=False):
    """The keys of a case.

    label: A name for the case. It is no part of the case's identity
    geometry: A plane fracture with two wings, or a penny whose length is its radius (default plane-strain). One of plane-strain, radial
    km: Toughness number at t = t_cm. Plane and Newtonian, it is the constant K′/(E′³ μ′ Q)^¼
    stress_ratio: Confining stress over cohesive strength, σo/σc
    alpha_e: Exponent of the friction factor 1 + αc (wR/w)^αe: 0 is smooth, 2 is the paper's rough wall. Required with a cohesive tip
    alpha_c: Coefficient αc of the friction factor (default 1)
    roughness_ratio: roughness over wc (default 1)
    roughness_model: A published pair of alpha_e and alpha_c. One of lomize-1951, louis-1969, renshaw-1995, zimmerman-1996, xiong-2011, garagash-2015, xie-2015, zhang-2015
    tip: Propagation condition (default cohesive). One of cohesive, lefm
    softening: Traction law, at equal strength and fracture energy (default linear). One of linear, exponential, bilinear, trapezoidal
    lag: false holds the fluid front at the tip; only for a smooth LEFM tip (default true)
    notch_ratio: notch_size over L_coh. With no notch, the source is a point
    compliance_ratio: U σc/(wc L_coh), or radial U σc/(wc L_coh²). Needs a notch or a hole (default 0)
    leak_off_ratio: 2 C_L √t_cm / wc (default 0)
    flow_index: Power-law index n of the fluid; 1 is Newtonian (default 1)
    shut_in: When the pump stops: a number in t_cm, or with a unit for a physical case
    pump: Changes of rate: the name of a [pumps.NAME] section, or the path of a table of time and injection_rate
    stop_at_arrest: Whether the run ends when the tip rests after the pump's last stop, or goes on to closure (default true with shut_in, and else false)
    sample_size_ratio: sample_size over L_coh
    sample_thickness_ratio: sample_thickness over L_coh
    gauge_position_ratio: gauge_position over L_coh
    contact_opening_ratio: contact_opening over wc (default roughness_ratio)
    contact_stress_ratio: contact_stress over σc (default 1)
    borehole_radius_ratio: borehole_radius over L_coh
    flaw_size_ratio: flaw_size over L_coh
    max_stress_ratio: max_stress over σc
    entry_loss_ratio: entry_loss over σc (default 0)
    entry_loss_exponent: The entry loss goes as the inflow to this power: from 0.5 for a tortuous path to 2 for perforations (default 2)
    entry_loss_site: Whether the entry loss is between the compliance and the fracture, or in the pipe between the gauge and the compliance (default fracture). One of fracture, pipe
    plane_strain_modulus: E′ = E/(1 − ν²)
    youngs_modulus: E, with poisson_ratio, in place of E′
    poisson_ratio: ν, with youngs_modulus; and for a hole and the faces of a cylinder, which otherwise take 0.25
    cohesive_strength: Peak traction σc. An LEFM tip can do without
    critical_opening: wc = 2 Gc/σc, whatever the softening
    fracture_energy: Gc, in place of critical_opening
    toughness: KIc = √(Gc E′), in place of critical_opening. Not K′: hfsweep multiplies by √(32/π)
    confining_stress: σo, positive in compression
    viscosity: Dynamic viscosity μ. Not μ′: hfsweep multiplies by 12
    consistency: k of a power-law fluid, with flow_index, in place of viscosity
    injection_rate: The pump's whole rate. Radial, a volume rate; plane, for both wings, per unit height or a volume rate with height
    height: Height of a plane fracture. It divides a volume rate and a compliance. The run ends when the fracture is as long, from tip to tip, unless it is a slab
    slab: Whether a plane fracture cuts right through its height, so that it may grow longer than that (default true in a sample, and else false)
    notch_size: Half-length or radius of the starting notch, borehole included
    compliance: Volume that pump and lines store per pressure; plane, per unit height or with height. Needs a notch or a hole
    leak_off: Carter's coefficient C_L, of one face. Not C′: hfsweep multiplies by 2
    duration: When the run ends; and the pump too, unless shut_in is earlier
    sample_size: Full size of a sample along the fracture, or its diameter, with the inlet at its centre. Its faces act, and the run ends 0.9 of the way to one
    sample_thickness: Its full size across the fracture (default sample_size)
    gauge_position: A distance from the inlet at which opening and pressure are reported
    contact_opening: The opening at which walls that have opened touch again (default roughness)
    contact_stress: The contact stress that then halves that opening
    roughness: The walls' roughness wR: the length in the friction factor, and the opening at which they touch, even if alpha_e is 0. Without it, wR follows wc, and so changes with the strength and the toughness
    borehole_radius: Radius of an open hole, with two plane wings. It needs flaw_size, and excludes a notch
    flaw_size: Depth of the flaw on each side of the hole, from its wall
    max_stress: The far stress along the fracture, which only a hole feels. By default, the confining stress
    entry_loss: The fall in pressure from the well to the fracture, when the inflow is the pump's first rate (default 0)
    engine: Discretisation (default moving-mesh). One of moving-mesh, fixed-grid
    tolerance: Moving mesh: relative error allowed in length, inlet opening and inlet pressure (default 1e-3)
    small_scale_fraction: Stage III begins when the cohesive length falls below this share of the length beyond the notch (default 0.05)
    cell_size: Fixed grid: cell size in L_coh. Required by that engine
    max_cells: Fixed grid: stop at this many cells (default 1000)
    stop_rules: Fixed grid: stop at a fluid fraction of 0.99, or within 5% of LHFM, as the paper does (default true)
    """

    label: str
    geometry: str
    km: float
    stress_ratio: float
    alpha_e: float
    alpha_c: float
    roughness_ratio: float
    roughness_model: str
    tip: str
    softening: str
    lag: bool
    notch_ratio: float
    compliance_ratio: float
    leak_off_ratio: float
    flow_index: float
    shut_in: float | str
    pump: str
    stop_at_arrest: bool
    sample_size_ratio: float
    sample_thickness_ratio: float
    gauge_position_ratio: float
    contact_opening_ratio: float
    contact_stress_ratio: float
    borehole_radius_ratio: float
    flaw_size_ratio: float
    max_stress_ratio: float
    entry_loss_ratio: float
    entry_loss_exponent: float
    entry_loss_site: str
    plane_strain_modulus: str
    youngs_modulus: str
    poisson_ratio: float
    cohesive_strength: str
    critical_opening: str
    fracture_energy: str
    toughness: str
    confining_stress: str
    viscosity: str
    consistency: str
    injection_rate: str
    height: str
    slab: bool
    notch_size: str
    compliance: str
    leak_off: str
    duration: str
    sample_size: str
    sample_thickness: str
    gauge_position: str
    contact_opening: str
    contact_stress: str
    roughness: str
    borehole_radius: str
    flaw_size: str
    max_stress: str
    entry_loss: str
    engine: str
    tolerance: float
    small_scale_fraction: float
    cell_size: float
    max_cells: int
    stop_rules: bool


__all__ = ["Keys"]
