"""Sort each sheet of some workbooks as a user would, and save them. Needs a Python that has LibreOffice's `uno`."""

import os
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.table import TableSortField

office, profile, *books = sys.argv[1:]
address = f"pipe,name=gcpredict{os.getpid()};urp;StarOffice.ComponentContext"
process = subprocess.Popen(
    [office, "--headless", "--norestore", f"-env:UserInstallation={Path(profile).as_uri()}", f"--accept={address}"]
)


def service(context, name):
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def connected():
    resolver = service(uno.getComponentContext(), "bridge.UnoUrlResolver")
    while process.poll() is None:
        try:
            return resolver.resolve(f"uno:{address}")
        except NoConnectException:
            time.sleep(0.2)
    sys.exit("LibreOffice did not start")


def range_around_b2(document, sheet):
    """What a click there sorts: a table, the filter's range, or else the block of filled cells."""
    number, filters = sheet.RangeAddress.Sheet, document.getPropertyValue("UnnamedDatabaseRanges")
    known = [*document.DatabaseRanges, *([filters.getByTable(number)] if filters.hasByTable(number) else [])]
    for each in known:
        if each.DataArea.Sheet == number and each.DataArea.StartColumn <= 1:
            return each.ReferredCells
    cursor = sheet.createCursorByRange(sheet.getCellRangeByName("B2"))
    cursor.collapseToCurrentRegion()
    return cursor


def sort(cells):
    fields = uno.Any("[]com.sun.star.table.TableSortField", (TableSortField(Field=1, IsAscending=False),))
    cells.sort((PropertyValue(Name="SortFields", Value=fields), PropertyValue(Name="ContainsHeader", Value=True)))


desktop = service(connected(), "frame.Desktop")
try:
    for book in books:
        document = desktop.loadComponentFromURL(
            Path(book).as_uri(), "_blank", 0, (PropertyValue(Name="Hidden", Value=True),)
        )
        for sheet in document.Sheets:
            sort(range_around_b2(document, sheet))
        document.storeToURL(Path(book).as_uri(), (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),))
        document.close(True)
finally:
    desktop.terminate()
    process.wait()
