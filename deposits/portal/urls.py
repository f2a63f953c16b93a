"""The portal's routes: those for signing in, and those that need a member's account."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from deposits.portal import (
    batches,
    drafts,
    export,
    home,
    queries,
    spreadsheets,
    statistics,
    uploading,
)
from deposits.portal.account import accounts, membership, second_factors, signing_in
from deposits.portal.records import dois, editing, moves
from deposits.portal.registering import urls as registering
from deposits.portal.reports import billing, completeness, links
from ra.staff import second_factor

app_name = "portal"

for_anyone = [
    path("sign-in", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-out", LogoutView.as_view(next_page="portal:sign-in"), name="sign-out"),
    path("code", second_factors.code, name="code"),
    path("reset", signing_in.reset, name="reset"),
    path("password/<uidb64>/<token>", signing_in.ChoosePassword.as_view(), name="choose-password"),
]
# A DOI is the last thing in a path.
for_members = [
    path("", home.home, name="home"),
    path("failures", home.failures, name="failures"),
    path("failures/dismiss", home.dismiss_many, name="dismiss-many"),
    path("failures/<int:number>/dismiss", home.dismiss, name="dismiss"),
    path("upload", uploading.upload, name="upload"),
    path("spreadsheet", spreadsheets.spreadsheet, name="spreadsheet"),
    path("spreadsheet/template.xlsx", spreadsheets.workbook_template, name="template-xlsx"),
    path("spreadsheet/template.csv", spreadsheets.csv_template, name="template-csv"),
    path("batches", batches.batches, name="batches"),
    path("batches/<int:number>", batches.batch, name="batch"),
    path("batches/<int:number>/progress", batches.progress, name="progress"),
    path("batches/<int:number>/original", batches.original, name="original"),
    path("batches/<int:number>/log", batches.log, name="log"),
    path("batches/<int:number>/failures", batches.failures, name="failures-csv"),
    path("batches/<int:number>/dois", spreadsheets.dois, name="dois-csv"),
    path("batches/<int:number>/other-way", uploading.other_way, name="other-way"),
    path("batches/<int:number>/deposit", uploading.deposit_checked, name="deposit-checked"),
    path("register", editing.register, name="register"),
    *registering.urlpatterns,
    path("dois", dois.dois, name="dois"),
    path("dois/<path:name>", dois.doi, name="doi"),
    path("edit/<path:name>", editing.edit, name="edit"),
    path("versions/<int:number>/<path:name>", dois.version, name="version"),
    path("restore/<int:number>/<path:name>", dois.restore, name="restore"),
    path("withdraw/<path:name>", dois.withdraw, name="withdraw"),
    path("reinstate/<path:name>", dois.reinstate, name="reinstate"),
    path("hide/<path:name>", dois.hide, name="hide"),
    path("publish/<path:name>", dois.publish, name="publish"),
    path("drafts", drafts.drafts, name="drafts"),
    path("drafts/<int:number>", drafts.draft, name="draft"),
    path("drafts/<int:number>/delete", drafts.delete, name="delete-draft"),
    path("moves", moves.moves, name="moves"),
    path("moves/<int:number>/undo", moves.undo, name="undo"),
    path("queries", queries.queries, name="queries"),
    path("queries/<int:number>", queries.matches, name="matches"),
    path("queries/<int:number>/result", queries.result, name="result"),
    path("statistics", statistics.statistics, name="statistics"),
    path("links", links.links, name="links"),
    path("links/check", links.check_again, name="check-links"),
    path("completeness", completeness.completeness, name="completeness"),
    path("statement", billing.statement, name="statement"),
    path("billing-contact", billing.contact, name="billing-contact"),
    path("settings", membership.settings, name="settings"),
    path("prefixes", membership.prefixes, name="prefixes"),
    path("colleagues", accounts.colleagues, name="colleagues"),
    path("colleagues/<int:number>/remove", accounts.remove, name="remove"),
    path("colleagues/<int:number>/role", accounts.change_role, name="role"),
    path("second-factor", second_factors.manage, name="second-factor"),
    path("keys", accounts.keys, name="keys"),
    path("keys/<int:number>/revoke", accounts.revoke, name="revoke"),
    path("export", export.export, name="export"),
    path("export.zip", export.export_zip, name="export-zip"),
    path("password", second_factor.required(signing_in.ChangePassword.as_view()), name="password"),
]
urlpatterns = for_anyone + for_members
