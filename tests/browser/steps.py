"""What every journey does."""

from playwright.sync_api import expect

from tests.support.clients import PASSWORD

expect.set_options(timeout=60_000)


def sign_in(page, login="press", door="/portal/"):
    """By keyboard: the first field has the focus."""
    page.context.clear_cookies()
    page.goto(door)
    expect(page.locator("[name=username]")).to_be_focused()
    page.keyboard.type(login)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def click(page, name, role="link"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def tab_to(page, text):
    """Press Tab until the focus is on the link, button or field with this text or label."""
    focused = (
        "() => (document.activeElement.labels?.[0] ?? document.activeElement).textContent.trim()"
    )
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate(focused) == text:
            return
    raise AssertionError(f"The keyboard never reaches {text}")


def as_file(content, name="batch.xml"):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}
