"""The form-factor equations and their exact solution.

Throughout, F = scale × ∏ Z_a × ∏_{i<j} R_{a_i a_j}(θ_i − θ_j) × Q(z), with z = e^{θ/2} and Q a
symmetric Laurent polynomial over Q(ζ), ζ = e^{iπ/2N}. A shift of θ by k steps multiplies z by ζ^k.
"""
