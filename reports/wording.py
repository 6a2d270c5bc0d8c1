"""How every form of output names a verdict, a source and an input."""

from treenail.engine.standard import Citations, Symbol


def verdict_words(verdict: str, only_results: bool = False) -> str:
    """Values that were computed as asked have passed no check, so they are not said to pass."""
    if verdict == "pass" and only_results:
        return "computed"
    return "needs review" if verdict == "review" else verdict.replace("-", " ")


def cited(citations: Citations) -> str:
    return "; ".join(" ".join(citation).strip() for citation in citations) or "Decision"


def key_of(symbol: Symbol) -> str:
    return symbol.entry.key if symbol.entry else symbol.name
