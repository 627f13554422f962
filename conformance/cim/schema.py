"""The official schemas, from a folder that the user supplies."""

from functools import cache
from pathlib import Path

from lxml import etree

from conformance.cim.document import Document
from conformance.cim.parse import safe_parser
from conformance.errors import BadInput, Problem
from conformance.files.intake import is_litter


class _FilesOnly(etree.Resolver):
    """The parser's own ban on the network does not extend to what a schema imports."""

    def resolve(self, url: str, _: object, context: object) -> object:  # type: ignore[override]
        if "://" in url and not url.startswith("file:"):
            raise OSError(f"it refers to {url}, and no network address is read")
        return None


def schema_files(folder: Path) -> list[Path]:
    paths = (path for path in folder.rglob("*") if path.suffix.lower() == ".xsd")
    return sorted(path for path in paths if not any(map(is_litter, path.relative_to(folder).parts)))


def schema_for(document: Document, folder: Path) -> etree.XMLSchema:
    return _compile(folder.resolve(), document.namespace)


@cache
def _compile(folder: Path, namespace: str) -> etree.XMLSchema:
    """Schemas are found by their target namespace, since their file names differ from one release to the next."""
    if not folder.is_dir():
        raise BadInput(Problem(str(folder), "", "no such folder of schemas"))
    parser = safe_parser()
    parser.resolvers.add(_FilesOnly())
    for path in schema_files(folder):
        try:
            tree = etree.parse(str(path), parser)
            if tree.getroot().get("targetNamespace") == namespace:
                return etree.XMLSchema(tree)
        except (etree.LxmlError, OSError) as error:
            raise BadInput(Problem(str(path), "", f"the schema cannot be read: {error}")) from None
    raise BadInput(Problem(str(folder), "", f"no schema here has the namespace {namespace}"))
