"""Submits a study to a coordinator, follows it, and prints each solve's gross flow as CSV.

Usage: client.py URL STUDY [FILE...], with each FILE as the study names it. docs/python-client.md says how to generate the stubs.
"""

import csv
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import grpc
from signedot.v1 import studies_pb2 as messages
from signedot.v1.studies_pb2_grpc import StudyServiceStub

TOKEN = os.environ.get("SIGNEDOT_TOKEN")
METADATA = [("authorization", f"Bearer {TOKEN}")] if TOKEN else []


def connect(url: str) -> grpc.Channel:
    address = urlsplit(url)
    if address.scheme == "http":
        return grpc.insecure_channel(address.netloc)
    authority = Path(os.environ["SIGNEDOT_CA"]).read_bytes() if "SIGNEDOT_CA" in os.environ else None
    return grpc.secure_channel(address.netloc, grpc.ssl_channel_credentials(authority))


def run(studies: StudyServiceStub, study: Path, files: list[str]) -> messages.StudyStatus:
    inputs = [messages.StudyInput(name=name, content=(study.parent / name).read_bytes()) for name in files]
    request = messages.SubmitStudyRequest(study=study.read_bytes(), study_file_name=study.name, inputs=inputs)
    status = studies.SubmitStudy(request, metadata=METADATA).study
    for status in studies.WatchStudy(messages.WatchStudyRequest(id=status.id), metadata=METADATA):
        print(f"{status.id}: {status.tasks.reused + status.tasks.solved} of {status.tasks.total} tasks", file=sys.stderr)
    return status


def tasks(studies: StudyServiceStub, study_id: str) -> Iterator[messages.TaskRecord]:
    request = messages.ListTasksRequest(id=study_id, stage=0)
    while True:
        page = studies.ListTasks(request, metadata=METADATA)
        yield from page.tasks
        if not page.next_page_token:
            return
        request.page_token = page.next_page_token


def main(url: str, study: str, *files: str) -> None:
    with connect(url) as channel:
        studies = StudyServiceStub(channel)
        status = run(studies, Path(study), list(files))
        if status.state != messages.STUDY_STATE_SUCCEEDED:
            sys.exit(f"The study did not succeed. See: signedot status {status.id}")

        # A task's label holds positions in the plan.
        plan = studies.GetPlan(messages.GetPlanRequest(id=status.id), metadata=METADATA)
        table = csv.writer(sys.stdout)
        table.writerow(["period", "generator", "reference", "epsilon", "converged", "gross"])
        for task in tasks(studies, status.id):
            label = task.label
            names = [plan.periods[label.period].label, plan.generators[label.generator].name, plan.references[label.reference].name]
            for epsilon, point in zip(plan.settings.epsilons, task.result.solve.points):
                table.writerow([*names, epsilon, point.converged, point.gross])


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
