"""The form-factor equations, one to a module. Equation numbers are those of the paper,
Acerbi, Mussardo and Valleriani, hep-th/9601113.

| module | what it states |
|---|---|
| `exchange` | F(… θ_i, θ_j …) = S F(… θ_j, θ_i …), which gives the minimal form factors |
| `cyclicity` | F(θ_1 + 2πi, …) = e^{2πiγ} F(…, θ_1), which gives the kind of powers in Q |
| `asymptotics` | Lorentz covariance and the growth bound, which give the degrees of Q |
| `kinematic_pole` | the residue where a particle meets its antiparticle |
| `bound_state_pole` | the residue where two particles fuse |
| `higher_poles` | what follows at double and triple poles of S |
| `clustering` | the limit as one particle goes to infinity |
| `conservation` | the factor P² of the stress-energy tensor, and its normalisation |

Together they make an `Ansatz` for each `Sector`:

    F = scale × ∏ Z_a × ∏ x_i^{γ′_i} × ∏_{i<j} R_{a_i a_j}(θ_i − θ_j) × Q(z).

Here x = e^θ, z = e^{θ/2}, and Q is a symmetric Laurent polynomial over a `Field`. An angle is given
by its index k there, and a shift of θ by it multiplies z by `field.root(k)`. With n replicas, θ/n
takes the place of θ, in a field in which every pole keeps its index.
"""
