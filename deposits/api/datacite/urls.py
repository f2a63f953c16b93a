"""The paths of DataCite's protocols. Some clients end a collection's path with a slash."""

from django.urls import re_path

from deposits.api.datacite import mds, rest
from ra.web.caching import revalidated

_NAME = r"(?P<name>[\s\S]+)"

urlpatterns = [
    re_path(r"^mds/metadata/?\Z", mds.route(POST=mds.post_metadata)),
    re_path(
        rf"^mds/metadata/{_NAME}\Z",
        mds.route(
            GET=mds.get_metadata,
            POST=mds.post_metadata,
            PUT=mds.post_metadata,
            DELETE=mds.hide_metadata,
        ),
    ),
    re_path(r"^mds/doi/?\Z", mds.route(GET=mds.list_dois, POST=mds.post_url)),
    re_path(
        rf"^mds/doi/{_NAME}\Z",
        mds.route(GET=mds.get_url, POST=mds.post_url, PUT=mds.post_url, DELETE=mds.delete_draft),
    ),
    re_path(rf"^mds/media/{_NAME}\Z", mds.route(GET=mds.get_media, POST=mds.post_media)),
    re_path(r"^dois/?\Z", rest.route(GET=rest.list_dois, POST=rest.create)),
    re_path(r"^dois/random/?\Z", rest.route(GET=rest.random_names)),
    re_path(r"^dois/validate/?\Z", rest.route(POST=rest.validate)),
    re_path(
        rf"^dois/{_NAME}\Z",
        revalidated(
            rest.route(GET=rest.read, PUT=rest.update, PATCH=rest.update, DELETE=rest.delete)
        ),
    ),
]
