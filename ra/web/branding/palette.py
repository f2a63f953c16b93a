"""Derives the pages' colours from the agency's, so that text is legible whatever that is."""

Colour = tuple[int, ...]

_BLACK: Colour = (0, 0, 0)
_WHITE: Colour = (255, 255, 255)
# WCAG asks for 4.5. This is against white, and leaves room for the tinted backgrounds.
_LINK_CONTRAST = 6.0
_DARKENING_STEPS = 50


def palette(brand: str) -> dict[str, str]:
    """Return the stylesheets' colour variables, by name, for a colour written as `#rrggbb`.

    The colour itself is only for ornament. Links and buttons get it darkened as far as they need.
    """
    colour = tuple(bytes.fromhex(brand.removeprefix("#")))
    shades = (_mix(colour, _BLACK, step / _DARKENING_STEPS) for step in range(_DARKENING_STEPS + 1))
    link = next(shade for shade in shades if _contrast_with_white(shade) >= _LINK_CONTRAST)
    colours = {
        "accent": colour,
        "link": link,
        "brand": _mix(link, _BLACK, 0.3),
        "brand-line": _mix(link, _WHITE, 0.7),
        "brand-wash": _mix(link, _WHITE, 0.92),
    }
    return {name: f"#{bytes(value).hex()}" for name, value in colours.items()}


def _mix(colour: Colour, other: Colour, share: float) -> Colour:
    return tuple(round(a + (b - a) * share) for a, b in zip(colour, other, strict=True))


def _contrast_with_white(colour: Colour) -> float:
    """Return WCAG 2's contrast ratio, from 1 to 21."""
    red, green, blue = (_linear(channel / 255) for channel in colour)
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return 1.05 / (luminance + 0.05)


def _linear(channel: float) -> float:
    """Return the amount of light for an sRGB channel from 0 to 1."""
    if channel <= 0.04045:
        return channel / 12.92
    return float(((channel + 0.055) / 1.055) ** 2.4)
