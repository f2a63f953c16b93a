"""Calls to the Handle REST API."""

import json

from ra.handles.models import PrefixRecord
from ra.members.models import Prefix


def value(index, kind, data, **more):
    return {"index": index, "type": kind, "data": data, **more}


def put(client, path, *values):
    return client.put(f"/api/handles/{path}", json.dumps({"values": values}), "application/json")


def outcome(response):
    return response.status_code, response.json()["responseCode"]


def set_on_prefix(prefix="10.5555", **fields):
    record, _ = PrefixRecord.objects.update_or_create(
        prefix=Prefix.objects.get(prefix=prefix), defaults=fields
    )
    record.full_clean()
    return record
