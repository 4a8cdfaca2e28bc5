"""Running jobs in parallel, here or on a Dask cluster. Closing either generator abandons the rest."""

from __future__ import annotations

import importlib
import threading
from collections.abc import Generator, Sequence
from concurrent import futures

from diffy_svcomp.compare.jobs import Job, run
from diffy_svcomp.compare.records import Record
from diffy_svcomp.errors import InputError
from diffy_svcomp.identity import verifier_digest

Results = Generator[tuple[Job, Record], None, None]  # in the order in which they finish

_CONNECT_SECONDS = 10


def on_this_machine(jobs: Sequence[Job], parallel: int) -> Results:
    stop = threading.Event()
    pool = futures.ThreadPoolExecutor(parallel)
    try:
        submitted = {pool.submit(run, job, stop): job for job in jobs}
        for future in futures.as_completed(submitted):
            yield submitted[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def on_cluster(jobs: Sequence[Job], scheduler: str) -> Results:
    """Dask gives the jobs of a worker that dies to the others."""
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: run `pip install 'dask[distributed]'`") from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from error
    with client:
        for worker, digest in client.run(verifier_digest, on_error="return").items():
            if digest != jobs[0].verifier:
                raise InputError(_other_source(worker))
        submitted = dict(zip(client.map(_run_on_worker, jobs, pure=False), jobs, strict=True))
        for future in distributed.as_completed(submitted, loop=client.loop):
            job = submitted[future]
            try:
                record = future.result()
            except Exception as error:
                raise InputError(f"the cluster could not run {job.task.name}: {str(error) or repr(error)}") from error
            yield job, record


def _run_on_worker(job: Job) -> Record:
    """A worker may have joined, or its source changed, since the start."""
    if verifier_digest() != job.verifier:
        raise RuntimeError(_other_source(importlib.import_module("distributed").get_worker().address))
    return run(job)


def _other_source(worker: str) -> str:
    return f"the worker {worker} does not have the same source of diffy-svcomp as this command"
