"""`treenail lsp`, as a process, spoken to by pygls's client."""

import asyncio
import sys

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

from support import ROOT

TEXT = """pack county edition 2026.1 "County"
extends mortise-tenon edition 2026.2
add clause T1 "Thickness" by decision
  decision "Thin tenons split."
  t_least: length "Least 🪵 thickness" =   2 * D
  require thick "Thickness": t_m >= t_least
"""


def at(uri, line, character):
    return {
        "text_document": lsp.TextDocumentIdentifier(uri),
        "position": lsp.Position(line, character),
    }


async def converse(uri):
    client, published = LanguageClient("test", "1"), asyncio.Queue()
    client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
        lambda params: published.put_nowait(params)
    )
    await client.start_io(sys.executable, "-m", "treenail", "lsp")
    await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    client.initialized(lsp.InitializedParams())
    item = lsp.TextDocumentItem(uri, "rules", 1, TEXT)
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    found = {"warnings": (await published.get()).diagnostics}
    formatting = lsp.DocumentFormattingParams(
        lsp.TextDocumentIdentifier(uri), lsp.FormattingOptions(2, True)
    )
    found["edits"] = await client.text_document_formatting_async(formatting)
    # The wood counts as two, as the protocol counts by default.
    for name, place in (("inherited", (4, 47)), ("own", (5, 38))):
        found[name] = await client.text_document_definition_async(
            lsp.DefinitionParams(**at(uri, *place))
        )
    slip = lsp.TextDocumentContentChangePartial(lsp.Range(*[lsp.Position(4, 48)] * 2), " * * 2")
    changed = lsp.DidChangeTextDocumentParams(lsp.VersionedTextDocumentIdentifier(2, uri), [slip])
    client.text_document_did_change(changed)
    found["errors"] = (await published.get()).diagnostics
    found["no edits"] = await client.text_document_formatting_async(formatting)
    found["hover"] = await client.text_document_hover_async(lsp.HoverParams(**at(uri, 5, 30)))
    found["items"] = await client.text_document_completion_async(
        lsp.CompletionParams(**at(uri, 5, 31))
    )
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return found


def test_an_editor_gets_errors_meanings_definitions_completion_and_formatting(tmp_path):
    uri = (tmp_path / "my county.rules").as_uri()
    found = asyncio.run(asyncio.wait_for(converse(uri), 120))
    assert [(one.code, one.range.start.line) for one in found["warnings"]] == [("no-example", 5)]
    assert '"Least 🪵 thickness" = 2 * D' in " ".join(found["edits"][0].new_text.split())
    assert (found["own"].uri, found["own"].range.start) == (uri, lsp.Position(4, 2))
    home = ROOT / "rules/pegged-joint"
    files = {path.as_uri(): path.read_text(encoding="utf-8") for path in home.iterdir()}
    line = files[found["inherited"].uri].splitlines()[found["inherited"].range.start.line]
    assert line.startswith("  input D: length")

    (error,) = found["errors"]
    assert (error.severity, error.range.start) == (1, lsp.Position(4, 51))
    assert not found["no edits"]
    assert found["hover"].contents.value.startswith(
        "t_m: Thickness of the tenon (length, in). Clause C1"
    )
    assert {"t_m", "timber_species"} <= {item.label for item in found["items"]}
