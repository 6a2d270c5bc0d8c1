"""The yield modes of one joint as an efficalc report, written to the folder that is named."""

import sys

from efficalc import PI, Calculation, Input, minimum, sqrt
from efficalc.report_builder import ReportBuilder


def yield_modes() -> None:
    n, d = Input("n", 2), Input("D", 1, "in")
    t_m, t_s = Input("t_m", 2, "in"), Input("t_s", 2, "in")
    main, side = Input("F_{em}", 1954, "psi"), Input("F_{es}", 1213, "psi")
    bending, shear = Input("F_{yb}", 7871, "psi"), Input("F_v", 1410, "psi")
    r = Calculation("R_e", main / side)
    k = Calculation(
        "k_3", -1 + sqrt(2 * (1 + r) / r + 2 * bending * (2 + r) * d**2 / (3 * main * t_s**2))
    )
    modes = [
        Calculation("P_{Im}", n * d * t_m * main, "lbf"),
        Calculation("P_{Is}", 2 * n * d * t_s * side, "lbf"),
        Calculation("P_{IIIs}", 2 * n * k * d * t_s * main / (2 + r), "lbf"),
        Calculation("P_{IV}", 2 * n * d**2 * sqrt(2 * main * bending / (3 * (1 + r))), "lbf"),
        Calculation("P_V", 2 * n * shear * PI * d**2 / 4, "lbf"),
    ]
    Calculation("P", minimum(*modes), "lbf")


if __name__ == "__main__":
    ReportBuilder(yield_modes).save_report(sys.argv[1], "efficalc")
