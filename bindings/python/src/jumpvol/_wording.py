"""The command's messages, in the names that Python's caller uses."""

from __future__ import annotations

import keyword
import re
from collections.abc import Mapping

# These tables only polish the wording. A flag that they lack is still named as an argument.
_SWITCHES = {
    "day-vol", "drop-repeats", "force", "keep-zeros", "ladder", "no-refresh", "no-report", "percent", "resume",
    "rewind", "smooth",
}
_CHOICES = {
    "charts": "svg|png",
    "date-order": "dmy|mdy|ymd",
    "decimal": "point|comma",
    "device": "auto|cpu|gpu",
    "errors": "normal|t",
    "filter": "dnf|paper|sir|adapted|smooth|cf",
    "mean": "none|constant|ar1",
    "method": "ibis|storvik|practical",
    "model": r"(?:log)?sv\w*|bates-[\w-]+|merton|cev",
    "precision": "double|single",
    "realized": "range",
    "sampler": "mh|pmmh|gibbs",
    "side": "long|short",
    "style": "european|american",
    "values": "prices|log|simple",
}
_FUNCTIONS = {
    "backtest": "backtest", "compare": "compare", "filter": "states", "fit": "fit", "forecast": "forecast",
    "learn": "learn", "report": "report", "sample": "sample", "smile": "smile", "summary": "open",
}

# Text in double quotes is the user's own, and stays as it is.
_QUOTED_OR_FLAG = re.compile(r'"(?:[^"\\]|\\.)*"|(?<![^\s(\[])--(?P<flag>[A-Za-z](?:[\w-]*\w)?)')
_NUMBER = re.compile(r" (-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?![\w%-]|[.,]\d)")
_TEXT = re.compile(r""" (?:'([^']*)'|"([^"]*)"|(\w+=[^\s]*[\w)]|\d{4}(?:-\d\d){1,2}))""")
_COMMAND = re.compile(rf"\bbayes ({'|'.join(_FUNCTIONS)})\b( (?=--))?")


def argument_name(flag: str) -> str:
    """The keyword argument for a flag, which is given without its dashes."""
    name = flag.replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


def rename(text: str, names: Mapping[str, str]) -> str:
    """Replace each whole key of ``names``, such as a temporary path, by its value."""
    if not names:
        return text
    longest_first = sorted(names, key=len, reverse=True)
    pattern = "(?:" + "|".join(map(re.escape, longest_first)) + r")(?![\w-])"
    return re.sub(pattern, lambda match: names[match[0]], text)


def reword(message: str) -> str:
    """Turn ``--max-draws`` into `max_draws`, ``--values log`` into values="log", and so on."""
    message = re.sub(r"\nSee '.* --help'\.", "", message)
    message = re.sub(r' for "(?:-\w, )?(--[\w-]+)" flag', r" for \1", message)
    message = re.sub(r'strconv\.Parse(\w+): parsing ".*": invalid syntax', _expected_type, message)
    message = message.replace("unknown flag:", "unexpected keyword argument")
    message = message.replace("those flags", "those arguments").replace("same command", "same call")
    message = _COMMAND.sub(lambda match: f"jumpvol.{_FUNCTIONS[match[1]]}{' with ' if match[2] else ''}", message)
    message = re.sub(r"\b(a|the|one|every|first|learn) (RUN)", r"\1 run", message).replace("name DATA", "give data")
    parts = []
    done = 0
    for match in _QUOTED_OR_FLAG.finditer(message):
        if match["flag"] and match.start() >= done:
            argument, length = _argument(match["flag"], message[match.end():])
            parts += [message[done:match.start()], argument]
            done = match.end() + length
    return "".join(parts) + message[done:]


def _expected_type(match: re.Match[str]) -> str:
    kinds = {"Bool": "True or False", "Float": "one number", "Uint": "one whole number that is not negative"}
    return "give " + kinds.get(match[1], "one whole number")


def _argument(flag: str, after: str) -> tuple[str, int]:
    """Word a flag with the value that follows it, if one does, and say how much of ``after`` that took."""
    name = argument_name(flag)
    if flag in _SWITCHES:
        return (f"{name}=False", len("=false")) if after.startswith("=false") else (f"{name}=True", 0)
    if flag in _CHOICES:
        word = rf"(?:{_CHOICES[flag]})\b"
        if choices := re.match(rf" ({word}(?:(?:, | or ){word})*)", after):
            return name + "=" + re.sub(rf"\b{word}", r'"\g<0>"', choices[1]), choices.end()
    if number := _NUMBER.match(after):
        return f"{name}={number[1]}", number.end()
    if text := _TEXT.match(after):
        return f'{name}="{text[1] or text[2] or text[3] or ""}"', text.end()
    return f"`{name}`", 0
