"""What a later version may do to a record of the interface: add to it, and ask for less.

A record is a tree. Each key must stay, each list may only grow, and any other value must be equal, but for:
`@requires`, which may only shrink; `@positional`, which may grow at its end; and `@limits`, which may loosen.
A null promises its key alone.
"""

import operator

_STILL_ALLOWS = {
    "choices": lambda old, new: all(each in new for each in old),
    **dict.fromkeys(("minimum", "exclusiveMinimum", "minLength", "minItems"), operator.ge),
    **dict.fromkeys(("maximum", "exclusiveMaximum", "maxLength", "maxItems"), operator.le),
    "pattern": operator.eq,
}
LIMITS = tuple(_STILL_ALLOWS)


def broken(old, new, path=()):
    """A sentence for each promise of `old` that `new` does not keep."""
    place = " > ".join(path)
    if isinstance(old, dict) and isinstance(new, dict):
        yield from _broken_branch(old, new, path)
    elif isinstance(old, list) and isinstance(new, list):
        yield from (f"{place}: {each} is gone" for each in old if each not in new)
    elif old not in (None, new):
        yield f"{place}: was {old}, and is now {new}"


def _broken_branch(old, new, path):
    place = " > ".join(path)
    for name in new.get("@requires", ()):
        if name not in old.get("@requires", ()):
            yield f"{place}: now requires {name}"
    for name, limit in new.get("@limits", {}).items():
        if name not in old.get("@limits", {}) or not _STILL_ALLOWS[name](old["@limits"][name], limit):
            yield f"{place}: its {name} narrowed to {limit}"
    order = old.get("@positional", [])
    if new.get("@positional", [])[: len(order)] != order:
        yield f"{place}: no longer takes {', '.join(order)} in that order"
    for key in [key for key in old if not key.startswith("@")]:
        if key in new:
            yield from broken(old[key], new[key], (*path, key))
        else:
            yield f"{place}: {key} is gone"


def stated(**facts):
    """Those that say something. The three with rules of their own are marked, lest a view have that name."""
    marked = {name: f"@{name}" for name in ("requires", "positional", "limits")}
    return {marked.get(name, name): fact for name, fact in facts.items() if fact not in (None, [], {})}
