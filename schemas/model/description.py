"""All the metadata of one DOI, as it is stored."""

from typing import Any

import msgspec
from msgspec import Struct, field

from schemas.model.caching import cached_property
from schemas.model.conversions.details_to_work import work_from_details
from schemas.model.conversions.kernel_to_work import work_from_kernel
from schemas.model.conversions.work_to_details import details_of
from schemas.model.conversions.work_to_kernel import kernel_of
from schemas.model.details import Details
from schemas.model.kernel import Kernel
from schemas.model.parts import Parts
from schemas.model.work import Work


class Description(Struct, frozen=True, omit_defaults=True, dict=True):
    """A DOI's work and its parts. Read `work`, `parts` and `kernel`; the rest is how they are kept.

    Only what was deposited is stored. A kernel deposit stores its kernel, from which the work is
    derived. Any other format stores the work, from which the kernel is derived.
    """

    stored_kernel: Kernel | None = field(default=None, name="kernel")
    # Only in a record that was stored in format 1, and has not been read again since.
    stored_details: Details | None = field(default=None, name="details")
    parts: Parts = Parts()
    stored_work: Work | None = field(default=None, name="work")
    # The kernel must name its referent, so the DOI of a work that has no title stands in for one.
    fallback_name: str = ""

    @classmethod
    def of_work(cls, doi: str, work: Work, parts: Parts) -> "Description":
        """Return the description of a work that was not deposited as a kernel."""
        return cls(parts=parts, stored_work=work, fallback_name="" if work.titles else doi)

    @cached_property
    def work(self) -> Work:
        if self.stored_work is not None:
            return self.stored_work
        assert self.stored_kernel is not None
        if self.stored_details is not None:
            return work_from_details(self.stored_kernel, self.stored_details)
        return work_from_kernel(self.stored_kernel)

    @cached_property
    def kernel(self) -> Kernel:
        """Return the kernel as it was deposited, or else as it follows from the work."""
        return self.stored_kernel or kernel_of(self.work, self.fallback_name)

    @property
    def details(self) -> Details:
        """Return what the work holds beyond the kernel, in the form of format 1."""
        if self.stored_work is not None:
            return details_of(self.stored_work)
        return self.stored_details or Details()

    @cached_property
    def as_json(self) -> msgspec.Raw:
        """Return the stored form. A deposit needs it for the digest, the version and the row."""
        return msgspec.Raw(msgspec.json.encode(self))

    def in_format_1(self) -> dict[str, Any]:
        """Return the kernel, the details and the parts, as the API's `metadata` field has them."""
        stored = self
        if self.stored_work is not None:
            stored = Description(self.kernel, self.details, self.parts)
        fields: dict[str, Any] = msgspec.to_builtins(stored)
        return fields

    def as_record(self) -> dict[str, Any]:
        """Return the work with its parts, as the API's `work` field has them."""
        return {**msgspec.to_builtins(self.work), **msgspec.to_builtins(self.parts)}
