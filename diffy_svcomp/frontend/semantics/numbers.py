"""The values and types of integer and floating constants."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics.ctype import BOOL, DOUBLE, FLOAT, INT, Floating, Integer
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.model import INT128, LONG_LONG, Model, unsigned
from diffy_svcomp.ir.ieee import FRACTION_BITS, infinity

_MAX_EXPONENT = 6_000  # every constant of a length that can be parsed is 0 or infinite well before it


def wrapped(number: int, kind: Integer) -> int:
    """What conversion to the type gives."""
    if kind == BOOL:
        return int(number != 0)
    return (number - kind.low) % (1 << 8 * kind.size) + kind.low


def integer_constant(text: str, model: Model) -> tuple[Integer, int]:
    digits = text.rstrip("uUlL").lower()
    suffix = text[len(digits) :].lower()
    is_decimal = not digits.startswith("0")
    try:
        number = int(digits, 8 if not is_decimal and digits.isdigit() else 0)
    except ValueError:
        raise Invalid(f"{text[:40]} is not an integer constant") from None
    for kind in (INT, model.long, LONG_LONG)[suffix.count("l") :]:
        if "u" not in suffix and number <= kind.high:
            return kind, number
        if ("u" in suffix or not is_decimal) and number <= unsigned(kind).high:
            return unsigned(kind), number
    if number <= unsigned(LONG_LONG).high:
        return (INT128, number) if model.lp64 else (LONG_LONG, wrapped(number, LONG_LONG))
    raise NotModelled("integer constant that is too large for its type")


def floating_constant(text: str) -> tuple[Floating, int]:
    """Its type and bit pattern."""
    kind = FLOAT if text[-1] in "fF" else DOUBLE
    return kind, _pattern(*_ratio(text.rstrip("fF")), kind)


def narrowed_long_double(text: str, kind: Floating) -> int:
    """The bit pattern of a `long double` constant once it is converted, as gcc's float.h does."""
    significand, exponent = _rounded(*_ratio(text[:-1]), precision=64, least=-16445)
    return _pattern(significand << max(exponent, 0), 1 << max(-exponent, 0), kind)


def _ratio(text: str) -> tuple[int, int]:
    is_hex = text[:2] in ("0x", "0X")
    digits, _, power = text.lower().removeprefix("0x").partition("p" if is_hex else "e")
    whole, _, fraction = digits.partition(".")
    exponent = max(-_MAX_EXPONENT, min(int(power or 0), _MAX_EXPONENT)) - len(fraction) * (4 if is_hex else 1)
    number, base = (int(whole + fraction, 16), 2) if is_hex else (int(whole + fraction), 10)
    return number * base ** max(exponent, 0), base ** max(-exponent, 0)


def _rounded(numerator: int, denominator: int, *, precision: int, least: int) -> tuple[int, int]:
    """The nearest significand * 2**exponent, with ties to even. Python's floats would round a `float` twice."""
    exponent = max(numerator.bit_length() - denominator.bit_length() - precision, least)
    while True:
        divisor = denominator << max(exponent, 0)
        significand, rest = divmod(numerator << max(-exponent, 0), divisor)
        if significand.bit_length() <= precision:
            return significand + (2 * rest + significand % 2 > divisor), exponent
        exponent += 1


def _pattern(numerator: int, denominator: int, kind: Floating) -> int:
    if numerator == 0:
        return 0
    width = 8 * kind.size
    least = -149 if kind == FLOAT else -1074
    significand, exponent = _rounded(numerator, denominator, precision=FRACTION_BITS[width] + 1, least=least)
    # The significand's leading bit adds one to the exponent's field, which is what sets it off from a subnormal.
    return min(((exponent - least) << FRACTION_BITS[width]) + significand, infinity(width))
