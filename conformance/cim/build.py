"""Element trees to bytes."""

from lxml import etree

from conformance.cim.document import Code, Kind, Version, namespace


def new_document(kind: Kind, version: Version) -> etree._Element:
    uri = namespace(kind, version)
    return etree.Element(f"{{{uri}}}{kind}_MarketDocument", nsmap={None: uri})  # type: ignore[dict-item]


def add(parent: etree._Element, name: str, content: str | Code | None = None) -> etree._Element:
    element = etree.SubElement(parent, parent.tag[: parent.tag.index("}") + 1] + name)
    if isinstance(content, Code):
        element.set("codingScheme", content.scheme)
        content = content.text
    element.text = content
    return element


def add_all(parent: etree._Element, contents: dict[str, str | Code | None]) -> None:
    """In this order, without the ones that are None."""
    for name, content in contents.items():
        if content is not None:
            add(parent, name, content)


def to_bytes(root: etree._Element) -> bytes:
    etree.indent(root, space="\t")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8") + b"\n"
