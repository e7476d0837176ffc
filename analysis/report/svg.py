"""Save a figure as compact SVG that can be inlined in a page beside others."""

import io
import re
from xml.etree import ElementTree

from matplotlib.figure import Figure

_HREF = "{http://www.w3.org/1999/xlink}href"
_EXTRA_DECIMALS = re.compile(r"(\.\d\d)\d+")
_FONT_FAMILY = re.compile(r"font-family:[^;]*;? ?")


def as_svg(figure: Figure, name: str, title: str) -> str:
    """Return the figure's SVG. Its ids begin with `name`, so that no two figures on a page share one."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    root = ElementTree.fromstring(buffer.getvalue())
    ids: dict[str, str] = {}

    def short_id(old: str) -> str:
        return ids.setdefault(old, f"{name}-{len(ids)}")

    for element in root.iter():
        element.tag = element.tag.partition("}")[2]
        element.tail = None
        attributes = element.attrib
        if element.tag != "text":
            element.text = None
        if old := attributes.pop("id", None):
            attributes |= {} if element.tag == "g" else {"id": short_id(old)}
        if target := attributes.pop(_HREF, None):
            attributes["xlink:href"] = "#" + short_id(target[1:])
        if clip := attributes.get("clip-path"):
            attributes["clip-path"] = f"url(#{short_id(clip[5:-1])})"
        for key in ("d", "x", "y", "transform"):
            if key in attributes:
                attributes[key] = " ".join(_EXTRA_DECIMALS.sub(r"\1", attributes[key]).split())
        if attributes.get("transform", "").startswith("rotate(-0 "):
            del attributes["transform"]
        if "style" in attributes:
            attributes["style"] = _FONT_FAMILY.sub("", attributes["style"]).replace(": ", ":").replace("; ", ";")
    _simplify(root)
    root.attrib |= {
        "xmlns": "http://www.w3.org/2000/svg",
        "xmlns:xlink": "http://www.w3.org/1999/xlink",
        "role": "img",
        "style": "font-family:DejaVu Sans,Helvetica,Arial,sans-serif;stroke-linejoin:round",
    }
    root.insert(0, ElementTree.Element("title"))
    root[0].text = title
    return ElementTree.tostring(root, encoding="unicode")


def _simplify(parent: ElementTree.Element) -> None:
    """Dissolve groups that do nothing, and state once the style that a line's markers share."""
    children = []
    for child in parent:
        _simplify(child)
        if child.tag != "style":  # in a page it would apply to everything
            children += list(child) if child.tag == "g" and not child.attrib else [child]
    parent[:] = children
    styles = {child.get("style") if child.tag == "use" else None for child in children}
    if len(children) > 1 and len(styles) == 1 and None not in styles and "style" not in parent.attrib:
        for child in children:
            parent.set("style", child.attrib.pop("style"))
