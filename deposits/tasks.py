"""The workers' tasks. None retries itself: what is unfinished stays in PostgreSQL for the sweep."""

from deposits import outbox, pipeline, queueing
from ra.celery import app


@app.task(name=queueing.PROCESS_BATCH)
def process_batch(batch_id: int) -> None:
    pipeline.process(batch_id)


@app.task
def sweep() -> None:
    queueing.sweep()


@app.task(name=outbox.SEND_MAIL)
def send_mail() -> None:
    outbox.send_due()
