"""Celery only wakes workers; the work and every timer are in the database."""

import os

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "notfallplan.settings")

app = Celery("notfallplan")
app.set_default()
app.conf.update(
    broker_url=settings.REDIS_URL or "memory://",
    # Without timeouts a frozen Redis blocks for ever. They must exceed a worker's one-second blocking pop.
    broker_transport_options={"socket_timeout": 3, "socket_connect_timeout": 1, "max_retries": 0},
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_ignore_result=True,
    task_default_queue="notfallplan",
    worker_hijack_root_logger=False,
    accept_content=["json"],
    worker_enable_remote_control=False,
)
app.autodiscover_tasks()
