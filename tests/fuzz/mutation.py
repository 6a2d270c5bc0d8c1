"""Damages a file as slips in editing would: by words, lines and values, more than by bytes."""

import json
import re

_TOKEN = re.compile(r'"[^"\n]*"|\d+(?:\.\d+)?|\w+|\s+|.', re.DOTALL)
NUMBERS = [
    *("0", "-1", "0.0", "1e99", "1e-99", "1e999", "1e12", "1e-12", "100", "99", "0.5", "1/0"),
    *("9" * 30, "9" * 400, "0." + "0" * 30 + "1", "0x" + "f" * 4000, "1,500", "1.500", "٣", "½"),
    *("nan", "inf", "(1, 2)", "1e99 * 1e99 * 1e99 * 1e99", "0^0", "2^100", "1e9999999999999999999"),
]
WORDS = [
    *("", " ", "\n", "\t", "\r", "\x00", "\x1b", "\x0c", "\x85", "\u2028", "\u200b", "\ufeff"),
    *"\"'“”`()[]{}|,;:=<>^*/+-#%.@&\\_°²éßİ\u0301\U0001fab5\uffff",
    *('""', '" "', '"`"', '"\\ud800"', '"\\u0000"', "'''", "[]", "{}", "[[]]", "[{}]", "null"),
    *("true", "2026-01-01", "12:30:00", "in", "degC", "psi", "[in^9]", "[1/in]", "[in^(1/3)]"),
]
VALUES = [
    *(None, True, 0, -1, 1.5, 1e308, 10**400, float("nan"), float("inf"), "", " ", "x", "\ud800"),
    *("\x00", "../x", [], [[]], [None], [{}], ["x"], {}, {"": ""}, {"values": []}, {"values": 1}),
    {"file": "", "column": ""},
]


def damaged_text(data, others, random):
    """`others` are the texts from which words and lines are borrowed."""
    text, other = data.decode(errors="replace"), random.choice(others).decode(errors="replace")
    if random.random() < 0.25:
        parts, spare = (one.splitlines(keepends=True) or [""] for one in (text, other))
    else:
        parts, spare = (_TOKEN.findall(one) or [""] for one in (text, other))
    at = random.choice([i for i, part in enumerate(parts) if part.strip()] or [0])
    alike = [part for part in spare + parts if _sort(part) == _sort(parts[at])]
    match random.randrange(9):
        case 0:
            del parts[at : at + random.randint(1, 3)]
        case 1:
            parts.insert(at, random.choice(spare + parts))
        case 2:
            parts.insert(at + random.randrange(2), random.choice(WORDS))
        case 3 | 4:
            parts[at] = random.choice(NUMBERS if _sort(parts[at]) == "number" else WORDS)
        case 5:  # Shows up a pattern or a loop whose cost is more than linear.
            parts[at] += (random.choice(WORDS) or parts[at])[:40] * random.choice((50, 2000))
        case _:
            parts[at] = random.choice(alike)
    return "".join(parts).encode()


def _sort(token):
    first = token[:1]
    return "number" if first.isdigit() else "word" if first.isalpha() else first == '"'


def damaged_json(data, others, random, values=VALUES):
    """Still JSON, with one value changed, moved or removed."""
    root = [json.loads(data)]
    holder, key = _somewhere(root, random)
    donor, donor_key = _somewhere([json.loads(random.choice(others))], random)
    choice = random.randrange(6)
    if choice == 0 and holder is not root:
        del holder[key]
    elif choice == 1 and isinstance(holder, dict):
        holder[random.choice([str(donor_key), *WORDS[:3]])] = donor[donor_key]
    elif choice == 2:
        holder[key] = donor[donor_key]
    elif choice == 3 and isinstance(holder[key], str):
        text = holder[key].encode(errors="replace")
        holder[key] = damaged_text(text, [text], random).decode()
    else:
        holder[key] = random.choice(values)
    return json.dumps(root[0]).encode()


def _somewhere(root, random):
    holder, key = root, 0
    while isinstance(inner := holder[key], dict | list) and inner:
        if holder is not root and random.random() < 0.2:
            break
        holder = inner
        key = (
            random.choice(list(inner)) if isinstance(inner, dict) else random.randrange(len(inner))
        )
    return holder, key
