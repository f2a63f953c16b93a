"""The routes of the full form. A DOI is the last thing in a path."""

from django.urls import path

from deposits.portal.registering import filling, notices, views

urlpatterns = [
    path("new", views.new, name="new"),
    path("fill", filling.fill, name="fill"),
    path("describe/<path:name>", views.describe, name="describe"),
    path("notice/<path:name>", notices.notice, name="notice"),
    path("drafts/<int:number>/edit", views.edit_draft, name="edit-draft"),
]
