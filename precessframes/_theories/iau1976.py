"""IAU 1976 precession with IAU 1980 nutation, untied and in its two usual ties."""

from dataclasses import replace

from .._models.model import Model
from .._models.nutation import NutationSeries
from .._models.precession import ThreeAnglePrecession
from .._models.sidereal import SiderealTime1982
from .._models.tie import FK5_TIE, IAU2000_BIAS
from .._numerics.series import Series
from .._numerics.tables import ShippedTable

PRECESSION = ThreeAnglePrecession(
    zeta_A=(0, 2306.2181, 0.30188, 0.017998),
    theta_A=(0, 2004.3109, -0.42665, -0.041833),
    z_A=(0, 2306.2181, 1.09468, 0.018203),
    epsilon_A=(84381.448, -46.8150, -0.00059, 0.001813),
    other_angles={
        "psi_A": (0, 5038.7784, -1.07259, -0.001147),
        "omega_A": (84381.448, 0, 0.05127, -0.007726),
        "chi_A": (0, 10.5526, -2.38064, -0.001125),
        "p_A": (0, 5029.0966, 1.11113, -0.000006),
        "pi_A": (0, 47.0029, -0.03302, 0.000060),
        "Pi_A": (629554.982, -869.8089, 0.03536),
        "P_A": (0, 4.1976, 0.19447, -0.000179),
        "Q_A": (0, -46.8150, 0.05059, 0.000344),
    },
)

SIDEREAL_TIME = SiderealTime1982(epsilon=PRECESSION.epsilon_A)

IAU1976 = Model(
    "IAU1976",
    PRECESSION,
    NutationSeries("IAU1980", Series((ShippedTable("nutation_iau1980", "iau1980"),))),
    aliases=("IAU1976/1980", "IAU1980"),
    publication="Lieske et al. 1977, A&A 58, 1; nutation: Seidelmann 1982",
    sidereal_time=SIDEREAL_TIME,
)

IAU1976_EME2000 = replace(
    IAU1976, name="IAU1976_EME2000", frame_tie=IAU2000_BIAS, aliases=()
)
IAU1976_FK5 = replace(IAU1976, name="IAU1976_FK5", frame_tie=FK5_TIE, aliases=())

# Only for SPICE's ECLIPB1950, which joins this precession to Newcomb's obliquity.
SPICE_B1950 = Model(
    "SPICE_B1950",
    replace(PRECESSION, epsilon_A=(84404.836,), other_angles={}),
    publication="NAIF, the built-in frames of SPICE",
    date_range=(1949, 1951),
)
