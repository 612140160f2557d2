"""How all eight E8 masses move under a small thermal perturbation g ∫ ε."""

import symff

ising = symff.model("E8")
epsilon, theta = ising.operator("epsilon"), ising.operator("Theta")

print("particle  mass         δ(m²)/g        δm/δm_1")
first = symff.mass_shift(epsilon, 1)
for particle, mass in ising.masses.items():
    shift = symff.mass_shift(epsilon, particle)
    print(f"{particle:8}  {mass:.9f}  {shift:13.8f}  {shift / first / float(mass):.9f}")

    # Nothing imposes F(iπ) = 2π m² on the heavy pairs of Θ, so it tests the method, exactly.
    assert symff.mass_shift(theta, particle).exact == symff.mass_shift(theta, 1).exact * mass**2

print("\nIn closed form, δ(m_1²)/g =", first.exact)
