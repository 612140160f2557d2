"""What a neutron or THz experiment sees in the E8 Ising model: the magnetisation at q = 0."""

import numpy as np

import symff

ising = symff.model("E8")
sigma = ising.operator("sigma")

# The operator is one of two solutions of the bootstrap that cluster; the Δ sum rule names them.
for root in ising.operator_space().scaling_operators():
    weight = symff.delta_sum_rule(root, up_to=4).total
    print(f"F_1/<O> = {root.form_factor(1).constant:.10f} has a weight near {weight:.4f}")

print(sigma.form_factor(1), end="\n\n")
print(symff.structure_factor(sigma, np.linspace(2.05, 4.95, 30), up_to=5).text())
