"""A newcomer's first day, and a second factor, in a real browser."""

import base64
import re

import pytest
from django_otp.oath import totp
from playwright.sync_api import expect

from tests.browser.inspecting import faults_on
from tests.browser.steps import click, sign_in
from tests.support.clients import PASSWORD
from tests.support.sites import eventually

ADDRESS = "ada@tidal.example.org"


def mails_to_applicant(site):
    return [mail for mail in site.mails() if mail["To"] == ADDRESS]


@pytest.mark.slow
def test_a_publisher_joins_is_approved_and_signs_in_without_javascript(plain_page, site):
    page = plain_page
    page.goto("/")
    click(page, "Become a member")
    page.get_by_label("Your organisation").fill("Tidal Press")
    page.get_by_label("Your name").fill("Ada Okafor")
    page.get_by_label("Your mail address").fill(ADDRESS)
    click(page, "Send the application", "button")
    expect(page.locator("h1")).to_contain_text("We have your application")
    eventually(lambda: [mail for mail in site.mails() if mail["To"] == "staff@example.org"])
    assert mails_to_applicant(site) == []

    sign_in(page, "admin", "/admin/")
    click(page, "1 open application")
    click(page, "Tidal Press")
    click(page, "Approve…")
    page.get_by_label("Prefix").fill("10.70100")
    click(page, "Approve", "button")
    expect(page.locator(".messagelist")).to_contain_text("Made the member Tidal Press")

    page.context.clear_cookies()
    [welcome] = eventually(lambda: mails_to_applicant(site))
    page.goto(re.search(r"http\S+", welcome.get_content())[0])
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    click(page, "Save and sign in", "button")
    click(page, "Sign out", "button")

    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(page, ADDRESS)
    expect(page.locator("main")).to_contain_text("10.70100")
    expect(page.get_by_role("link", name="Membership")).to_be_hidden()
    page.get_by_text("Menu", exact=True).click()
    click(page, "Membership")
    expect(page.locator("main")).to_contain_text("Tidal Press has been a member since")


@pytest.mark.slow
def test_a_member_turns_on_a_second_factor_and_signs_in_with_a_recovery_code(page, site):
    sign_in(page)
    click(page, "Your login")
    click(page, "Second factor")
    page.get_by_label("Your password").fill(PASSWORD)
    click(page, "Set up a second factor", "button")
    faults = faults_on(page, "second-factor-scan")
    secret = base64.b32decode(page.locator("#secret").inner_text())
    page.get_by_label("six-digit code").fill(f"{totp(secret):06}")
    click(page, "Turn it on", "button")
    codes = page.locator("#codes").inner_text().split()
    faults += faults_on(page, "second-factor-codes")

    sign_in(page, door="/portal/second-factor")
    faults += faults_on(page, "second-factor-code")
    page.get_by_label("six-digit code").fill(codes[0])
    click(page, "Continue", "button")

    expect(page.locator("main")).to_contain_text("You have 9 unused recovery codes")
    assert faults + faults_on(page, "second-factor-on") == []
