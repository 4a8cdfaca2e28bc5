"""IEEE 754 arithmetic on bit patterns, rounding to nearest, as x86's SSE instructions do it."""

from __future__ import annotations

import math
import struct
from enum import Enum

_FORMATS = {32: "<f", 64: "<d"}
FRACTION_BITS = {32: 23, 64: 52}
MAX_WHOLE = 2**128  # beyond every integer type


class Operation(Enum):
    """Its name, and the width of the result; for a truncation, that of the operand."""

    ADD_32 = "add", 32
    ADD_64 = "add", 64
    SUBTRACT_32 = "subtract", 32
    SUBTRACT_64 = "subtract", 64
    MULTIPLY_32 = "multiply", 32
    MULTIPLY_64 = "multiply", 64
    DIVIDE_32 = "divide", 32
    DIVIDE_64 = "divide", 64
    FROM_INTEGER_32 = "from integer", 32
    FROM_INTEGER_64 = "from integer", 64
    RESIZE_32 = "resize", 32
    RESIZE_64 = "resize", 64
    TRUNCATE_32 = "truncate", 32
    TRUNCATE_64 = "truncate", 64


def infinity(width: int) -> int:
    """Its pattern. Those of greater magnitude are NaNs."""
    return (1 << width - 1) - (1 << FRACTION_BITS[width])


def decode(pattern: int, width: int) -> float:
    number: float = struct.unpack(_FORMATS[width], (pattern % (1 << width)).to_bytes(width // 8, "little"))[0]
    return number


def encode(number: float, width: int) -> int:
    try:
        return int.from_bytes(struct.pack(_FORMATS[width], number), "little")
    except OverflowError:
        return infinity(width) + ((number < 0) << width - 1)


def bounds(operation: Operation) -> tuple[int, int]:
    name, width = operation.value
    return (-MAX_WHOLE, MAX_WHOLE) if name == "truncate" else (0, (1 << width) - 1)


def compute(operation: Operation, *operands: int) -> int:
    """Total: a truncation that fits no integer type gives MAX_WHOLE."""
    name, width = operation.value
    if name == "from integer":
        return _from_integer(operands[0], width)
    if name == "resize":
        return encode(decode(operands[0], 96 - width), width)
    if name == "truncate":
        number = decode(operands[0], width)
        return math.trunc(number) if abs(number) < MAX_WHOLE else MAX_WHOLE
    left, right = decode(operands[0], width), decode(operands[1], width)
    quiet = 1 << FRACTION_BITS[width] - 1
    if math.isnan(left) or math.isnan(right):
        return operands[0 if math.isnan(left) else 1] % (1 << width) | quiet
    # A double has over twice a float's precision, so rounding twice gives what rounding once would.
    result = _arithmetic(name, left, right)
    return (1 << width - 1) | infinity(width) | quiet if math.isnan(result) else encode(result, width)


def _arithmetic(name: str, left: float, right: float) -> float:
    match name:
        case "add":
            return left + right
        case "subtract":
            return left - right
        case "multiply":
            return left * right
    return left / right if right else left * math.copysign(math.inf, right)


def _from_integer(whole: int, width: int) -> int:
    magnitude = min(abs(whole), 2 * MAX_WHOLE)
    excess = magnitude.bit_length() - 50
    if width == 32 and excess > 0:  # one sticky bit keeps what rounding needs, and the double is then exact
        magnitude = (magnitude >> excess | (magnitude % (1 << excess) > 0)) << excess
    return encode(float(-magnitude if whole < 0 else magnitude), width)
