from django.urls import path, re_path

from deposits import views

urlpatterns = [
    re_path(r"^deposits/?\Z", views.Deposits.as_view(), name="deposits"),
    path("deposits/<int:batch_id>", views.Deposit.as_view(), name="deposit"),
]
