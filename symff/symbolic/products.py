"""Pair functions in SymPy: one class of function for each product of sines and K.

SymPy's algorithms assume that an unknown function is regular and slowly varying, and then give
wrong answers. So each class tells it the function's poles, zeros and behaviour at infinity.
"""

import hashlib
import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import factorial
from typing import Any, ClassVar

import numpy as np
import sympy
from flint import acb
from sympy.core.function import PoleError as NoExpansion

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import FreeAngle, Variable
from symff.domains.rational_functions import at_values, function_field, with_parameters
from symff.evaluation.normalised import NormalisedProduct
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.evaluation.taylor import taylor_ratios
from symff.io.parameters import read_value
from symff.io.rapidities import read_rapidity
from symff.special.from_sympy import has_infinity
from symff.special.identities import in_one_field
from symff.special.products import SineProduct
from symff.symbolic.functions import REPR_PREFIX, elementwise, from_ball, is_precise
from symff.symbolic.tails import tail_of
from symff.symbolic.to_sympy import constant_expression

Spec = tuple[Any, ...]  # plain values that define a function, for `srepr` and pickles


class ProductFunction(sympy.Function):  # type: ignore[misc]
    """The base of the classes that `function_of` makes.

    The first argument is θ. The others are the values of the variables in its angles.
    """

    label: ClassVar[str]
    latex_label: ClassVar[str]
    template: ClassVar[NormalisedProduct]  # with a plain symbol for each variable

    @classmethod
    def at(cls, *values: Any) -> NormalisedProduct:
        exact = (read_value("a parameter", value, formulas=True) for value in values)
        return _with_values(cls.template, tuple(exact))

    @property
    def function(self) -> NormalisedProduct:
        return self.at(*self.args[1:])

    def related(self, **changes: Any) -> Any:
        return function_of(self.label, self.latex_label, replace(self.function, **changes))

    @classmethod
    def spec(cls) -> Spec:
        function, p, field = cls.template, cls.template.product, cls.template.product.field
        parts = (field.base.divisions, p.sign, p.sines, p.k_powers, function.anchor)
        angles = tuple(
            (steps, str(coefficient), tuple((variable.name, n) for variable, n in variables))
            for steps, coefficient, variables in field.free_angles
        )
        moving = (field.step, angles) if angles else ()
        return (cls.label, cls.latex_label, *parts, function.derivative, *moving)

    @classmethod
    def eval(cls, theta: Any, *values: Any) -> Any:
        """The values that SymPy must see at once: at infinity, at poles and zeros, and 1."""
        function = cls.at(*values)
        product = function.product.merged
        if theta in (sympy.oo, -sympy.oo):
            if (growth := _growth(product)).is_positive:
                return sympy.zoo
            if growth.is_negative or (growth == 0 and function.derivative):
                return sympy.S.Zero
            return (
                _asymptotic_factor(function, 1 if theta > 0 else -1) if growth == 0 else sympy.nan
            )
        if has_infinity(theta):
            return sympy.nan
        steps = _steps_to(product, theta)
        if steps is None:
            return None
        shifted = product.about(steps)
        if shifted.order < 0:
            return sympy.zoo
        is_odd = shifted.reflected() == replace(
            shifted, sign=-shifted.sign * (-1) ** function.derivative
        )
        if function.derivative < shifted.order or is_odd:
            return sympy.S.Zero
        return sympy.S.One if steps == function.anchor and not function.derivative else None

    @classmethod
    def _imp_(cls, theta: Any, *values: Any) -> Any:
        def array(points: Any, *own: Any) -> Any:
            return cls.at(*own).array(np.asarray(points), read_rapidity, cls.label)[()]

        if not is_precise(theta):
            return elementwise(array, theta, *values)
        ball = cls.at(*values).ball(read_rapidity(theta), wanted_bits(), cls.label)
        return to_mpmath(acb(0) if ball is None else ball)

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        return from_ball(
            self.function.ball(read_rapidity(self.args[0], prec), prec, self.label), prec
        )

    def fdiff(self, argindex: int = 1) -> Any:
        if argindex != 1:
            return super().fdiff(argindex)
        return self.related(derivative=self.function.derivative + 1)(self.args[0])

    def _eval_conjugate(self) -> Any:
        theta, *values = self.args
        if not all(value.is_real for value in values):
            return None
        return (-1) ** self.template.derivative * self.func(-sympy.conjugate(theta), *values)

    def _eval_is_finite(self) -> bool | None:
        return True if self.args[0].is_number and self.args[0].is_finite else None

    def _with_derivatives(self, of: Callable[[Any], Any]) -> Any:
        """Another form of the undifferentiated function, differentiated as often as this one."""
        if not self.function.derivative:
            return of(self.args[0])
        t = sympy.Dummy()
        return of(t).diff(t, self.function.derivative).xreplace({t: self.args[0]})

    def without_pole_at(self, point: Any) -> Any:
        """The same function, with any pole at this argument written as a power of a sinh."""
        product = self.function.product.merged
        steps = _steps_to(product, point)
        order = 0 if steps is None else product.about(steps).order
        if steps is None or order >= 0:
            return self
        regular = replace(
            self.function,
            product=product * SineProduct.of(product.field, [(-steps, -order)]),
            derivative=0,
        )
        factor = constant_expression(regular.divisor / self.function.divisor)
        function = function_of(self.label + "_reg", rf"\tilde{{{self.latex_label}}}", regular)
        return self._with_derivatives(
            lambda t: factor * function(t) * (-2 * sympy.I * sympy.sinh((t - point) / 2)) ** order
        )

    def _centre(self, x: Any) -> Any:
        if any(value.has(x) for value in self.args[1:]):
            raise NoExpansion(f"{self.label} has a series in the rapidity alone")
        centre = self.args[0].limit(x, 0)
        if centre.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.Limit, sympy.AccumBounds):
            raise NoExpansion(f"{self.label} has no power series at infinity")
        return centre

    def _eval_nseries(self, x: Any, n: Any, logx: Any, cdir: int = 0) -> Any:
        centre = self._centre(x)
        if (explicit := self.without_pole_at(centre)) != self:
            return explicit._eval_nseries(x, n, logx, cdir)
        step = (self.args[0] - centre).nseries(x, n=max(n, 1) + 1, logx=logx)
        count = int(sympy.ceiling(n / (self.args[0] - centre).leadterm(x, logx=logx)[1]))
        terms = (
            self.related(derivative=self.function.derivative + k)(centre) * step**k / factorial(k)
            for k in range(count)
        )
        return _expanded(sympy.Add(*terms)) + sympy.Order(x**n, x)

    def _eval_as_leading_term(self, x: Any, logx: Any = None, cdir: int = 0) -> Any:
        centre = self._centre(x)
        if (explicit := self.without_pole_at(centre)) != self:
            return explicit.as_leading_term(x, logx=logx, cdir=cdir)
        k = 0
        while (value := self.related(derivative=self.function.derivative + k)(centre)) == 0:
            k += 1
        return value * (self.args[0] - centre).as_leading_term(x, logx=logx) ** k / factorial(k)

    def _eval_rewrite_as_tractable(
        self, theta: Any, *_: Any, limitvar: Any = None, **__: Any
    ) -> Any:
        """For limits: an exponential, times a function of e^−|θ| that has a series."""
        if limitvar is None or not theta.has(limitvar):
            return None
        offset, moving = sympy.expand_mul(theta).as_independent(limitvar, as_Add=True)
        end = sympy.limit(moving, limitvar, sympy.oo)
        if end.is_finite:
            return None
        if end not in (sympy.oo, -sympy.oo) or not moving.is_extended_real:
            raise NoExpansion(f"{self.label} is known at infinity only along the real axis")
        side = 1 if end > 0 else -1
        product = self.function.product
        tail = tail_of(product if side > 0 else product.reflected())

        def far_form(t: Any) -> Any:
            growth = sympy.exp(side * _growth(product) * t)
            return (
                _asymptotic_factor(self.function, side)
                * growth
                * tail(sympy.exp(-side * (t - offset)), side * offset, 0)
            )

        return self._with_derivatives(far_form)

    def _eval_expand_func(self, **_: Any) -> Any:
        """Return the closed form, at a multiple of iπ/N."""
        product = self.function.product.merged
        steps = _steps_to(product, self.args[0])
        if steps is None:
            return self
        shifted = product.about(steps)
        derivative = self.function.derivative

        def argument(k: int) -> Any:
            return product.field.angle_expression(k) / 2

        def cotangent(k: int) -> Any:
            return sympy.cot(sympy.pi * argument(k)) if k else None

        count = derivative - shifted.order + 1
        if count > 1 and product.field.replicas:  # the slope of K(w, n) is not elementary
            return self
        ratio = taylor_ratios(shifted, count, sympy.pi, cotangent, argument, sympy.Rational)[-1]
        leading, divisor = in_one_field(shifted.leading(), self.function.divisor)
        scale = (
            (2 * sympy.pi) ** shifted.order
            * factorial(derivative)
            / (2 * sympy.pi * sympy.I) ** derivative
        )
        return constant_expression(leading / divisor) * scale * ratio

    def _sympystr(self, printer: Any) -> str:
        return f"{self.label}{self._primes()}({self._arguments(printer)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = rf"{self.latex_label}{self._primes()}\left({self._arguments(printer)}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        from sympy.printing.pretty.stringpict import prettyForm

        named = sympy.Function(self.label + self._primes())(*self.args)
        return prettyForm(printer.doprint(named), binding=prettyForm.FUNC)

    def _mcode(self, printer: Any) -> str:
        """Mathematica's names hold only letters and digits."""
        name = re.sub(r"[\W_]", "", self.label.replace("*", "star").replace("/", "over"))
        if self.function.derivative:
            name = f"Derivative[{self.function.derivative}][{name}]"
        return f"{name}[{self._arguments(printer)}]"

    def _arguments(self, printer: Any) -> str:
        return ", ".join(map(printer.doprint, self.args))

    def _primes(self) -> str:
        return "'" * self.template.derivative

    def _sympyrepr(self, printer: Any) -> str:
        return f"{REPR_PREFIX}product_function{self.spec()!r}({self._arguments(printer)})"

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _unpickled, (self.spec(), *self.args)


def _expanded(series: Any) -> Any:
    return series.expand(deep=False).expand(
        func=False, power_exp=False, power_base=False, log=False
    )


def _steps_to(product: SineProduct, theta: Any) -> int | None:
    """Find the index of θ/i, if that is a fixed angle or one at which a factor vanishes."""
    field = product.field
    angle = sympy.expand_mul(theta / (sympy.I * sympy.pi))
    if field.replicas and (steps := sympy.expand(angle / field.free_angles[0].value)).is_Integer:
        return int(steps) * field.free_angles[0].steps
    if (steps := angle * field.base.divisions).is_Integer:
        return int(steps) * field.step
    for k in product.indices if field.free_angles else ():
        if (turns := sympy.expand_mul((angle + field.angle_expression(k)) / 2)).is_Integer:
            return 2 * field.divisions * int(turns) - k
    return None


def _growth(product: SineProduct) -> Any:
    drift = product.field.angle_expression(sum(k * n for k, n in product.k_powers))
    return (2 * product.degree + sympy.expand(drift * _copies(product))) / 4


def _copies(product: SineProduct) -> Any:
    return product.field.replicas.value if product.field.replicas else 1


def _asymptotic_factor(function: NormalisedProduct, side: int) -> Any:
    """Return c in c e^{g|θ|}."""
    product = function.product
    total = product.phase_angle(product.field.angle_expression, _copies(product))
    phase = sympy.exp(side * sympy.pi * sympy.I * sympy.expand(total) / 2)
    return product.sign * phase * constant_expression(function.divisor**-1)


@lru_cache(maxsize=1024)
def _with_values(function: NormalisedProduct, values: tuple[Any, ...]) -> NormalisedProduct:
    field = function.product.field
    moved = at_values(field, dict(zip(field.variables, values, strict=True)))
    return replace(function, product=replace(function.product, field=moved))


_CLASSES: dict[tuple[str, str, NormalisedProduct], Any] = {}


def _class_of(label: str, latex_label: str, template: NormalisedProduct) -> Any:
    """Each class has a name of its own, which `lambdify` relies on."""
    key = label, latex_label, template
    if key not in _CLASSES:
        name = "R" + hashlib.sha256(repr(key).encode()).hexdigest()[:12]
        count = 1 + len(template.product.field.variables)
        members = {"label": label, "latex_label": latex_label, "template": template, "nargs": count}
        metaclass: Any = type(ProductFunction)
        _CLASSES.setdefault(key, metaclass(name, (ProductFunction,), members))
    return _CLASSES[key]


def function_of(label: str, latex_label: str, function: NormalisedProduct) -> Callable[[Any], Any]:
    """Return a product as a SymPy function of θ."""
    field = with_parameters(function.product.field, ())
    function = replace(function, product=replace(function.product, field=field))
    symbols = tuple(sympy.Symbol(variable.name) for variable in field.variables)
    own = _class_of(label, latex_label, _with_values(function, symbols))
    return lambda theta: own(theta, *(variable.value for variable in field.variables))


def product_function(label: str, latex_label: str, *numbers: Any) -> Any:
    """Return the function that `ProductFunction.spec` describes."""
    divisions, sign, sines, k_powers, anchor, derivative, *moving = numbers
    step, angles = moving or (1, ())
    free_angles = tuple(
        FreeAngle(
            int(steps),
            Fraction(coefficient),
            tuple((Variable(name, sympy.Symbol(name)), int(n)) for name, n in variables),
        )
        for steps, coefficient, variables in angles
    )
    field = function_field(cyclotomic_field(4 * int(divisions)), int(step), free_angles)
    factors = (tuple((int(k), int(n)) for k, n in powers) for powers in (sines, k_powers))
    anchor = None if anchor is None else int(anchor)
    function = NormalisedProduct(SineProduct(field, int(sign), *factors), anchor, int(derivative))
    return _class_of(label, latex_label, function)


def _unpickled(spec: Spec, *arguments: Any) -> Any:
    return product_function(*spec)(*arguments)
