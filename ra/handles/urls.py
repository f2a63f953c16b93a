from django.urls import re_path

from ra.handles import views

urlpatterns = [re_path(r"^(?P<name>10\.[\s\S]*)\Z", views.resolve, name="resolve")]
