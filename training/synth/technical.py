"""Text that is no language: code, terminals, hashes, keys and the lines of passports."""

import string
from collections.abc import Callable

from .fields import fill
from .rng import Rng

Words = Callable[[], str]  # gives a word in small ASCII letters

# In a pattern, $n is a name, $p a path, $o an option and $9 a number.
_CODE = ("$n = $n($n, $n)", "def $n($n):", "if $n != $9:", "$n.$n[$9] += $n", "for $n in $n:", "import $n", "} else {",
         '"$n": $9,', '"$n": "$n",', '"$n": [', "$n($n->$n);", "while ($n < $9) {", "<$n $n=\"$n\">", "</$n>", "$n: $n",
         "return $n[$n:-$9]", "$n = {$n: $n}", "$n => $n || $n;", "`$n`", "$n(f'{$n}\\n')", "#include <$n.h>",
         "$n %= $9 ^ ~$n", "@$n", "$n && !$n", "$n::$n<$n>", "$n/$n_$9.$n", "$n")  # fmt: skip
_PROGRAMS = "ls ls cd cat grep git ssh tar cp mv rm ln find curl sudo make pip chmod kill wc df ps".split()  # noqa: SIM905
_ARGUMENTS = ("$o", "$o", "$o", "$p", "$p", "$n", "--$n", "--$n=$9", "| $n", "> $p", ">> $p", "&& $n", "*.$n", "'$n'",
              "${$n}", "1>&$9", "$9", ".")  # fmt: skip
_PROMPTS = ("$ ", "# ", "> ", "% ", ">>> ", "$n@$n:~$ ", "$n@$n:$p# ", "[$n@$n ~]$ ", "C:\\$n\\$n>", "", "")
_HEX, _KEY = "0123456789abcdef", string.ascii_uppercase + string.digits
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def name(rng: Rng, words: Words) -> str:
    parts = [words()[: rng.choice((1, 3, 4, 9, 9))] for _ in range(rng.weighted({1: 5, 2: 4, 3: 1}))]
    if rng.chance(0.2):
        return parts[0] + "".join(map(str.capitalize, parts[1:]))
    joined = rng.weighted({str: 5, str.upper: 1})("_".join(parts))
    return rng.weighted({"{}": 12, "_{}": 3, "__{}__": 5, "__{}": 1, "{}_": 1, "_{}_": 0.5}).format(joined)


def statement(rng: Rng, words: Words) -> str:
    return _expand(rng, rng.choice(_CODE), words)


def terminal(rng: Rng, words: Words) -> str:
    """A command, or a row of a folder's listing."""
    if rng.chance(0.2):
        mode = rng.choice("--dl") + "".join(c if rng.chance(0.6) else "-" for c in "rwx" * 3)
        date = f"{rng.choice(_MONTHS)} {rng.randint(1, 31)} {fill(rng, rng.choice(('99:99', '2099')))}"
        return _expand(rng, f"{mode} $9 $n $n {rng.randrange(99999)} {date} $n.{words()[:3]}", words)
    command = [rng.choice(_PROGRAMS), *rng.choices(_ARGUMENTS, k=rng.randint(1, 3))]
    return _expand(rng, rng.choice(_PROMPTS) + " ".join(command), words)


def key(rng: Rng, words: Words) -> str:
    def groups(pool: str, sizes: tuple[int, ...], between: str) -> str:
        return between.join("".join(rng.choices(pool, k=size)) for size in sizes)

    match rng.weighted({"hash": 3, "uuid": 2, "licence": 3, "hardware": 1, "token": 1}):
        case "hash":
            text = groups(rng.choice((_HEX, _HEX, _HEX.upper())), (rng.randint(7, 44),), "")
        case "uuid":
            text = groups(_HEX, (8, 4, 4, 4, 12), "-")
        case "licence":
            text = groups(_KEY, (rng.randint(4, 5),) * rng.randint(2, 5), "-")
        case "hardware":
            text = groups(rng.choice((_HEX, _HEX.upper())), (2,) * 6, ":")
        case _:
            text = groups(string.ascii_letters + string.digits + "+/_-", (rng.randint(8, 30),), "") + "=" * rng.randint(
                0, 2
            )
    return (words() + rng.choice((": ", " ", "="))) * rng.chance(0.4) + text


def passport(rng: Rng, words: Words) -> str:
    """A machine-readable line, as ICAO 9303 lays them out."""
    if rng.chance(0.5):
        names = "<".join(words() for _ in range(rng.randint(1, 2)))
        text = f"{rng.choice(('P<', 'P<', 'ID', 'I<', 'V<'))}{fill(rng, 'AAA')}{words()}<<{names}".upper()
        return text.ljust(width := rng.choice((30, 36, 44)), "<")[:width]
    text = fill(rng, f"{rng.choice(('XXXXXXXXX', 'AA9999999', 'A9999999<'))}9AAA9999999") + rng.choice("MF<")
    return (text + fill(rng, "9999999" + "X" * rng.choice((0, 0, 9)))).ljust(rng.choice((34, 42)), "<") + fill(
        rng, "99"
    )


def _expand(rng: Rng, pattern: str, words: Words) -> str:
    makers = {
        "n": lambda: name(rng, words),
        "p": lambda: rng.choice(("/", "./", "../", "~/", "")) + "/".join(words() for _ in range(rng.randint(1, 2))),
        "o": lambda: "-" + "".join(rng.choices(string.ascii_lowercase + "lllaRI", k=rng.choice((1, 1, 2, 3)))),
        "9": lambda: fill(rng, rng.choice(("9", "9", "N9"))),
    }
    first, *rest = pattern.split("$")
    return first + "".join(makers[part[0]]() + part[1:] if part[:1] in makers else "$" + part for part in rest)
