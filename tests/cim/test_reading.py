"""Documents as people save them, and input that is refused."""

import codecs
import re
import socket
import subprocess
import sys
import zipfile

import pytest

from conformance.judge.documents.validate import validate_document
from tests.cim.documents import BE, NL, exchange, fixture, publication, save

CLEAN = fixture("cim-valid-publication").replace("<mRID>1<", "<mRID>Liège-1<")


def declared(encoding):
    return CLEAN.replace("UTF-8", encoding)


def prefixed(text):
    return re.sub(r"<(/?)(?=[A-Za-z])", r"<\1p:", text).replace("xmlns=", "xmlns:p=")


HINT = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a b.xsd" xmlns='
FORMS = {
    "prefix": prefixed(CLEAN).encode(),
    "utf-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16 le": codecs.BOM_UTF16_LE + declared("UTF-16").encode("utf-16-le"),
    "utf-16 be": codecs.BOM_UTF16_BE + declared("UTF-16").encode("utf-16-be"),
    "utf-16 without a mark": declared("UTF-16").encode("utf-16-be"),
    "utf-16 declared as utf-8": CLEAN.encode("utf-16"),
    "utf-8 declared as utf-16": declared("utf-16").encode(),
    **{name: declared(name).encode(name) for name in ("UTF-32", "ISO-8859-1", "windows-1252", "IBM037")},
    "no declaration": CLEAN.partition("\n")[2].encode(),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "one line": re.sub(r"\n *", "", CLEAN).encode(),
    "comment, cdata, reference": CLEAN.replace("120.5", "1<!-- x --><![CDATA[20]]>&#46;5").encode(),
    "padded number": CLEAN.replace("120.5", "\n +120.50 ").encode(),
    "schema location": CLEAN.replace(" xmlns=", HINT).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_form_reads_as_the_clean_document(dasec, tmp_path, form):
    path = save(tmp_path, document=CLEAN) / "document.xml"
    clean = dasec("cim", "table", path)
    assert [(row["series"], row["value"]) for row in clean.rows][1] == ("Liège-1", "120.5")
    path.write_bytes(FORMS[form])
    assert dasec("cim", "table", path) == clean
    assert dasec("cim", "validate", path).code == 0


@pytest.mark.parametrize("command", ["validate", "table"])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "bad.xml: the file is empty"),
        (CLEAN.encode()[:-60], "bad.xml, line 2\\d: malformed XML"),
        ((CLEAN * 2).encode(), "line 28: malformed XML: (XML declaration|Extra content)"),
        (b"level,line\nzone,AB\n", "line 1: malformed XML"),
        (CLEAN.encode("cp1252"), "line 11: malformed XML: .*encoding"),
        (declared("klingon").encode(), "unknown encoding klingon"),
        (CLEAN.replace(":7:3", ":7:9").encode(), "unknown version 7:9 of Publication_MarketDocument"),
        (CLEAN.replace("xmlns", "a").encode(), "unknown namespace .none. of Publication_MarketDocument"),
        (CLEAN.replace("Publication_", "GL_").encode(), "unknown document type GL_MarketDocument"),
        (b"<html><body>401</body></html>", "unknown document type html"),
        (CLEAN.replace("2026-04-20T23", "2126-04-20T23").encode(), "line 18, series .* expand to 3,506,308 values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_cause(dasec, tmp_path, command, content, message):
    (tmp_path / "bad.xml").write_bytes(content)
    run = dasec("cim", command, tmp_path / "bad.xml")
    assert (run.code, run.out) == (2, "")
    assert re.search(message, run.err), run.err


@pytest.mark.parametrize("command", ["validate", "table"])
def test_a_missing_file_and_an_empty_folder_are_refused(dasec, tmp_path, command):
    missing, empty = dasec("cim", command, tmp_path / "absent.xml"), dasec("cim", command, tmp_path)
    assert (missing.code, empty.code) == (2, 2)
    assert re.search("absent.xml: .*no such file", missing.err.lower())
    assert "it holds no XML documents" in empty.err


@pytest.fixture
def address():
    """A local address that nothing may connect to."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}/x"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-7"])
@pytest.mark.parametrize("doctype", ['[<!ENTITY e "7">]', '[<!ENTITY e SYSTEM "{file}">]', 'SYSTEM "{address}"'])
def test_no_dtd_or_entity_is_read(dasec, tmp_path, address, doctype, encoding):
    (tmp_path / "private.txt").write_text("4242")
    doctype = doctype.format(file=(tmp_path / "private.txt").as_uri(), address=address)
    text = declared(encoding).replace("?>", f"?><!-- --><!DOCTYPE a {doctype}>").replace("120.5", "&e;")
    (tmp_path / "a.xml").write_bytes(text.encode(encoding))
    run = dasec("cim", "table", tmp_path / "a.xml")
    assert (run.code, run.out) == (2, "")
    assert "it has a DOCTYPE" in run.err


def test_a_schema_that_imports_from_the_network_is_refused(dasec, tmp_path, address):
    (tmp_path / "a.xsd").write_text(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema" '
        'targetNamespace="urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3">'
        f'<include schemaLocation="{address}"/></schema>'
    )
    run = dasec("cim", "validate", save(tmp_path, a=CLEAN) / "a.xml", "--xsd", tmp_path)
    assert run.code == 2
    assert "a.xsd: the schema cannot be read" in run.err


def test_a_folder_without_the_schema_is_refused(dasec, tmp_path):
    run = dasec("cim", "validate", save(tmp_path, a=CLEAN) / "a.xml", "--xsd", tmp_path)
    assert run.code == 2
    assert "no schema here has the namespace urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3" in run.err


def test_the_schema_names_the_series_under_a_prefix_too(shared, tmp_path):
    text = prefixed(publication("A09", exchange(BE, NL, [1]), exchange(BE, NL, [1], contract="A99")))
    [finding] = validate_document(save(tmp_path, a=text) / "a.xml", shared / "cim/xsd")["cim-schema"].findings
    assert finding.subject == "series 2"


def test_a_finding_has_its_line_in_a_long_document(tmp_path):
    text = CLEAN.replace("<TimeSeries>", "\n" * 70_000 + "<TimeSeries>").replace("<quantity>90", "\n\n<quantity>-90")
    [finding] = validate_document(save(tmp_path, a=text) / "a.xml", None)["cim-sign"].findings
    assert "-90" in text.splitlines()[finding.line - 1]


def test_validate_prints_the_file_the_line_and_the_series(dasec, tmp_path):
    run = dasec("cim", "validate", save(tmp_path, day=fixture("cim-sign-negative-quantity")))
    assert run.code == 1
    assert "day.xml:23, series 1: the quantity at position 3 is -90, expected 0 or more" in " ".join(run.out.split())
    assert "--xsd" in run.out


def test_each_document_is_answered_even_if_it_is_unreadable_or_shares_its_name(dasec, tmp_path):
    folders = save(tmp_path / "a", day=CLEAN), save(tmp_path / "b", day="<cut")
    assert dasec("cim", "validate", *folders, "--ack", tmp_path / "ack").code == 2
    answers = {path.name: path.read_text(encoding="utf-8") for path in (tmp_path / "ack").glob("*.xml")}
    codes = {name: re.findall("<code>(.*)</code>", text) for name, text in answers.items()}
    assert codes == {"day-ack.xml": ["A01"], "day-ack-2.xml": ["A02", "A94"]}
    assert "<received_MarketDocument.mRID>example<" in answers["day-ack.xml"]
    assert '<receiver_MarketParticipant.mRID codingScheme="A01">10X1001A1001A450<' in answers["day-ack.xml"]


def test_folders_and_archives_are_searched_for_documents(dasec, tmp_path):
    (save(tmp_path / "deep/er") / "UPPER.XML").write_text(CLEAN, encoding="utf-8")
    (tmp_path / "notes.txt").write_text("not a document")
    with zipfile.ZipFile(tmp_path / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("in/a.xml", CLEAN)
        archive.writestr("__MACOSX/in/._a.xml", b"\0\5\26\7")
    assert {row["file"] for row in dasec("cim", "table", tmp_path).rows} == {"UPPER.XML", "download.zip/in/a.xml"}


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("conformance.judge.documents.register", {"lxml", "pandas", "stdnum"}),
        ("conformance.cli", {"lxml", "pandas", "numpy"}),
    ],
)
def test_what_every_command_imports_loads_no_heavy_library(module, heavy):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert module in loaded
    assert heavy.isdisjoint(loaded)
