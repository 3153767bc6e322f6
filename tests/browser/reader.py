"""What a reader can do with a live figure, and what they can see of it."""

import re


def watch(page, home):
    """Refuse and list requests to anywhere but `home`, and list the page's errors."""
    outside, errors = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    page.route(re.compile(f"^(?!{re.escape(home)}|data:|blob:)"), refuse)
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("console", lambda line: errors.append(line.text) if line.type == "error" else None)
    return outside, errors


def _number(text):
    return float(text.replace("−", "-"))


class Reader:
    def __init__(self, root):
        self.root = root
        self.portrait = root.get_by_role("application")
        self.sliders = root.get_by_role("slider")
        self.boxes = root.get_by_role("spinbutton")

    def _wait(self):
        """Sliders are solved for in the next frame."""
        self.root.evaluate("() => new Promise(requestAnimationFrame)")

    def slide(self, k, fraction):
        self.sliders.nth(k).fill(str(round(200 * fraction)))
        self._wait()

    def type(self, k, value):
        self.boxes.nth(k).fill(str(value))
        self.press(self.boxes.nth(k), "Enter")

    def press(self, control, *keys):
        for key in keys:
            control.press(key)
        self._wait()

    def position(self, x, y):
        """Where a point of the portrait is, judged by the ticks of its linear axes."""
        ticks = self.portrait.evaluate(
            """svg => ["middle", "end"].map((anchor, i) =>
                [...svg.querySelectorAll(`text[text-anchor=${anchor}]:not(.name)`)].map(text =>
                    [text.textContent, i ? text.getAttribute("y") - 4 : +text.getAttribute("x")]
                ))"""
        )
        place = {}
        for name, value, ((a, start), *_, (b, end)) in zip("xy", (x, y), ticks, strict=True):
            place[name] = start + (end - start) * (value - _number(a)) / (_number(b) - _number(a))
        return place

    def count(self, selector):
        return self.root.locator(f".live-panels {selector}").count()

    @property
    def values(self):
        return [float(text) for text in self.boxes.evaluate_all("all => all.map(box => box.value)")]

    @property
    def r0(self):
        text = self.root.locator(".live-r0").inner_text()
        return None if text == "is not defined" else _number(text.removeprefix("= "))

    @property
    def equilibria(self):
        """The rows of the table, as (description, state)."""
        rows = [row.split("\t") for row in self.root.locator("tbody tr").all_inner_texts()]
        return [(words, [_number(cell) for cell in cells]) for words, *cells in rows]

    @property
    def points(self):
        """The special points that the diagram announces, as (kind, value)."""
        label = self.root.locator(".live-diagram").get_attribute("aria-label")
        found = re.findall(r"(\w+) point at (\S+)[,.](?: |$)", label)
        return [(kind, _number(value)) for kind, value in found]

    @property
    def status(self):
        return self.root.get_by_role("status").inner_text()
