"""A language server for rule files: errors, hover, definitions, completion and formatting."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.workspace import TextDocument

from treenail import api, drafting, editing
from treenail.engine.library import Library, home_of, rule_files
from treenail.engine.version import VERSION
from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}
_Changed = (
    lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams | lsp.DidSaveTextDocumentParams
)


def serve(rules_dir: Sequence[Path]) -> None:
    """Serve an editor on standard input and output, until it says to stop."""
    server = LanguageServer("treenail", VERSION)

    def opened(uri: str) -> tuple[TextDocument, Source]:
        document = server.workspace.get_text_document(uri)
        return document, Source.of(document.path, document.source)

    def library(source: Source) -> Library:
        """A file stored as <folder>/<pack>/<edition>.rules finds the other packs of that folder."""
        path = Path(source.name)
        if (home := home_of(path, path.parent.name)) != path.parent:
            with contextlib.suppress(TreenailError):
                return api.open_library([home, *rules_dir] if rule_files(home) else rules_dir)
        return api.open_library(rules_dir)

    def span(place: Place) -> lsp.Range:
        units, line, start = (
            server.workspace.position_codec.client_num_units,
            (place.line or 1) - 1,
            (place.column or 1) - 1,
        )
        ends = (units(place.excerpt[:end]) for end in (start, start + place.length))
        return lsp.Range(*(lsp.Position(line, end) for end in ends))

    def shown(fault: Diagnostic, source: Source) -> lsp.Diagnostic:
        here = fault.place if fault.place and fault.place.file == source.name else None
        where = f"{fault.place}: " if fault.place and not here else ""
        message, severity = f"{where}{fault.message}\n{fault.fix}", _SEVERITIES[fault.severity]
        return lsp.Diagnostic(
            span(here or Place("")), message, severity, fault.code, source="treenail"
        )

    def named(params: lsp.HoverParams | lsp.DefinitionParams) -> editing.Definition | None:
        document, source = opened(params.text_document.uri)
        at = document.position_from_client_units(params.position)
        line = document.lines[at.line] if at.line < len(document.lines) else ""
        return editing.named_at(editing.definitions(library(source), source), line, at.character)

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    @server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
    def lint(params: _Changed) -> None:
        document, source = opened(params.text_document.uri)
        faults = [shown(fault, source) for fault in drafting.lint_source(library(source), source)]
        found = lsp.PublishDiagnosticsParams(document.uri, faults, document.version)
        server.text_document_publish_diagnostics(found)

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def close(params: lsp.DidCloseTextDocumentParams) -> None:
        cleared = lsp.PublishDiagnosticsParams(params.text_document.uri, [])
        server.text_document_publish_diagnostics(cleared)

    @server.feature(lsp.TEXT_DOCUMENT_HOVER)
    def hover(params: lsp.HoverParams) -> lsp.Hover | None:
        if (one := named(params)) is None:
            return None
        return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, f"{one.name}: {one.meaning}"))

    @server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
    def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
        if (one := named(params)) is None:
            return None
        own = one.at.source.name == opened(params.text_document.uri)[0].path
        uri = params.text_document.uri if own else Path(one.at.source.name).absolute().as_uri()
        return lsp.Location(uri, span(one.at.place))

    @server.feature(lsp.TEXT_DOCUMENT_COMPLETION)
    def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        source = opened(params.text_document.uri)[1]
        return [
            lsp.CompletionItem(one.name, kind=lsp.CompletionItemKind.Variable, detail=one.meaning)
            for one in editing.definitions(library(source), source).values()
        ]

    @server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
    def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
        """A text with faults, or one that is released, is left as it is."""
        document, source = opened(params.text_document.uri)
        whole = lsp.Range(lsp.Position(0, 0), lsp.Position(len(document.lines), 0))
        with contextlib.suppress(TreenailError):
            if (
                not drafting.is_frozen(source, rules_dir)
                and (text := formatted(source)) != source.text
            ):
                return [lsp.TextEdit(whole, text)]
        return []

    api.open_library(rules_dir)  # A folder that is wrong is told of at once.
    server.start_io()
