"""Sine-Gordon's solitons at any p, where they reflect and no polynomial describes them.

| module | its job |
|---|---|
| `functions` | f and χ on any sheet, as sinh factors times an integral |
| `numbers` | the two kinds of number that they are computed in |
| `integral` | the contour integral that gives a form factor |
| `values` | that integral to any precision, and at many points |
| `operator` | the operators; on breathers they are those of the engine, from `breathers` |
| `channels`, `volume` | what the observables ask of an operator and of an S-matrix |

The last two rows register with generic functions, so no observable knows of this package.
Within the first four, the soliton's mass is 1, and a height is Im θ/π.
"""
