"""Make files as other programs save them, and read them as `parse` does."""

import io
import tarfile
import zipfile

import pytest

from spacy_kakariuke._jobs.inputs import read_records
from spacy_kakariuke._jobs.records import InputOptions


class Reader:
    """Gives each record's text and other fields; or a bad one's line and cause."""

    def __init__(self, folder):
        self.folder, self.warned = folder, []

    def records(self, name, data, *fields, **options):
        (self.folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        options = InputOptions(text_fields=fields, **options)
        return list(read_records([self.folder / name], options, self.warned.append))

    def __call__(self, *arguments, **options):
        found = self.records(*arguments, **options)
        return [(r.line, r.error) if r.error else (r.text, r.meta) for r in found]

    def texts(self, *arguments):
        found = self.records(*arguments)
        assert not any(record.error for record in found), found
        return [record.text.strip() for record in found if record.text.strip()]


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def tar(files, **options):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:gz", **options) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()
