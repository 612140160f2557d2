"""What Acerbi, Mussardo and Valleriani print in hep-th/9601113, misprints included."""

from fractions import Fraction

import mpmath

import symff

# (x)^power>bound state
TABLE_2 = """
1 1: - 10>2 2>4          | 1 2: 13>1 7>3               | 1 3: - 14>2 10>4 6>5
1 4: 17>1 11>3 3>6 9     | 1 5: 14>3 8>6 6^2           | 1 6: - 16>4 12>5 4>7 10^2
1 7: 15>6 9 5^2 7^2      | 2 2: 12>2 8>4 2>5           | 2 3: 15>1 11>3 5>6 9
2 4: 14>2 8>5 6^2        | 2 5: 17>2 13>4 3>7 7^2 9    | 2 6: 15>3 7^2 5^2 9
2 7: 16>5 10^3>7 4^2 6^2 | 3 3: - 14>2 2>7 8^2 12^2    | 3 4: 15>1 5^2 7^2 9
3 5: 16>1 10^3>6 4^2 6^2 | 3 6: - 16>2 12^3>5 8^3>7 4^2 | 3 7: 17>3 13^3>6 3^2 7^4 9^2
4 4: 12>4 10^3>5 7>4 2^2 | 4 5: 15>2 13^3>4 7^3>7 9    | 4 6: 17>1 11^3>6 3^2 5^2 9^2
4 7: 16>4 14^3>5 6^4 8^4 | 5 5: 12^3>5 2^2 4^2 8^4     | 5 6: 16>1 14^3>3 6^4 8^4
5 7: 17>2 15^3>4 11^5>7 5^4 9^3 | 6 6: - 14^3>4 10^5>7 12^4 16^2
6 7: 17>1 15^3>3 13^5>6 5^6 9^3 | 7 7: 16^3>2 14^5>5 12^7>7 8^8
"""
TABLE_2_CORRECTED = TABLE_2.replace("10^3>5 7>4", "10^3>5 4>7").replace("5^6", "7^6")
TABLE_7 = """
l l: 8>lb 6 2>hb           | lb lb: 8>l 6 2>h           | l lb: - 10 6>L 4
l L: 9>l 7 5>h 3           | lb L: 9>lb 7 5>hb 3        | l h: 9 7>hb 5^2 3 11>lb
lb hb: 9 7>h 5^2 3 11>l    | l hb: 9>L 7^2 5 3>H 1      | lb h: 9>L 7^2 5 3>H 1
l H: 10>h 8^2 6^2 4^2 2    | lb H: 10>hb 8^2 6^2 4^2 2  | L L: - 10 8>L 6^2 4 2>H
L h: 10>l 8^2 6^2 4^2 2    | L hb: 10>lb 8^2 6^2 4^2 2  | L H: 11>L 9^2 7^3>H 5^3 3^2 1
h h: 10>lb 8^3>hb 6^3 4^2 2^2 | hb hb: 10>l 8^3>h 6^3 4^2 2^2 | h hb: - 10^2 8^2 6^3>H 4^3 2
h H: 11>l 9^3>h 7^4 5^4 3^3 1 | hb H: 11>lb 9^3>hb 7^4 5^4 3^3 1
H H: - 10^3>L 8^5>H 6^6 4^5 2^3
"""

# state: (c, U)
TABLE_3 = {
    "2": ("0.6450605", "0.0706975"),
    "4": ("0.0256997", "0.0066115"),
    "1 1": ("0.0182735", "0.0071135"),
    "5": ("0.0032417", "0.0013783"),
    "2 2": ("0.0032549", "0.0025194"),
    "1 3": ("0.0012782", "0.0020630"),
    "2 4": ("0.0003010", "0.0007277"),
    "1 1 2": ("0.0007139", "0.001184"),
    "7": ("0.0000316", "0.0000287"),
    "3 3": ("0.0000700", "0.0001173"),
    "2 5": ("0.0000860", "0.0001581"),
}
TABLE_8 = {
    "L": ("0.7596531", "0.0705265"),
    "l lb": ("0.0844238", "0.0229507"),
    "H": ("0.0029236", "0.001013"),
    "L L": ("0.0024419", "0.0019380"),
    "l hb": ("0.0023884", "0.0016745"),
    "l l l": ("0.0004215", "0.0004925"),
    "l lb L": ("0.00159", "0.000251"),
    "h hb": ("0.0000504", "0.0001476"),
    "l l h": ("0.000089", "0.0002015"),
    "l l lb lb": ("0.0000959", "0.000381"),
}


def entries(table):
    """{pair: (sign, [(x, power, bound state or '')])}"""
    found = {}
    for entry in table.strip().replace("\n", "|").split("|"):
        pair, words = (part.split() for part in entry.split(":"))
        blocks = []
        for word in words:
            if word != "-":
                block, _, product = word.partition(">")
                x, _, power = block.partition("^")
                blocks.append((int(x), int(power or 1), product))
        found[tuple(pair)] = (-1 if "-" in words else 1, blocks)
    return found


def s(alpha, theta):
    shift = 1j * mpmath.pi * alpha
    return mpmath.sinh((theta + shift) / 2) / mpmath.sinh((theta - shift) / 2)


def f(alpha, theta):
    shift = 1j * mpmath.pi * alpha
    return mpmath.tanh((theta + shift) / 2) / mpmath.tanh((theta - shift) / 2)


def e7_from_table(table):
    amplitudes = {
        pair: "-" * (sign < 0) + " ".join(f"f({x})^{power}" for x, power, _ in blocks)
        for pair, (sign, blocks) in entries(table).items()
    }
    return symff.define_model(list(range(1, 8)), amplitudes, steps=18, dimension=Fraction(1, 10))
